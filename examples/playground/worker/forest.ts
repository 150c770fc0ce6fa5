// Finds the shape in a graph of objects: which box each one hangs from, and which classes make lists or trees.
import type { Block } from "@rooplpp/rooplpp";
import type { Branch } from "./layout.ts";
import { isArray, type Memory } from "./memory.ts";

/** What hangs deeper starts anew as a root, which keeps the picture compact and the layout's recursion short. */
const MAX_DEPTH = 40;

export class Forester {
  /** What each class has shown itself to be. It is kept, so that a half-made link does not rearrange the picture. */
  #forms = new Map<string, "tree" | "list">();

  /** Links the branches, and gives the roots. An object belongs to the first that leads to it, from `starts` on. */
  plant(memory: Memory, branches: Map<Block, Branch>, starts: Block[]): Block[] {
    const reached = new Set<Block>();
    const waiting = starts.toReversed();
    const isFree = (block?: Block): block is Block => block !== undefined && branches.has(block) && !reached.has(block);
    const grow = (block: Block, depth: number): void => {
      if (!isArray(block)) this.#learn(block, memory);
      const { children } = branches.get(block)!;
      const references = block.slots.filter(({ type }) => type !== "int");
      const links = references.filter(({ type }) => type === block.type);
      // An array takes all its cells' objects at once. An object follows one field to its end first, as from a list's head.
      const pending: Block[] = [];
      for (const slot of references) {
        const target = memory.targetOf(slot);
        if (!isFree(target)) continue;
        if (depth >= MAX_DEPTH) {
          waiting.push(target);
          continue;
        }
        reached.add(target);
        const isOfSameClass = target.type === block.type;
        const lean = links.length > 1 && isOfSameClass ? (links.indexOf(slot) === 0 ? -1 : 1) : 0;
        children.push({ branch: branches.get(target)!, lean, isOfSameClass });
        if (isArray(block)) pending.push(target);
        else grow(target, isOfSameClass && this.#formOf(block) === "list" ? depth : depth + 1);
      }
      for (const target of pending) grow(target, depth + 1);
    };
    const roots: Block[] = [];
    while (waiting.length > 0) {
      const block = waiting.pop();
      if (!isFree(block)) continue;
      reached.add(block);
      roots.push(block);
      grow(block, 0);
    }
    for (const [block, branch] of branches) branch.form = block === memory.main ? "holder" : this.#formOf(block);
    return roots;
  }

  #learn(block: Block, memory: Memory): void {
    const peers = block.slots.flatMap((slot) => memory.targetOf(slot) ?? []).filter(({ type }) => type === block.type);
    const isMutual = peers.some(({ slots }) => slots.some((slot) => memory.targetOf(slot) === block));
    const links = block.slots.filter(({ type }) => type === block.type).length;
    // Two links that point back at each other make a list. With a third, that is a tree's link to the parent.
    if (isMutual && links <= 2) this.#forms.set(block.type!, "list");
    else if (!this.#forms.has(block.type!) && peers.length > 0) {
      this.#forms.set(block.type!, links > 1 ? "tree" : "list");
    }
  }

  #formOf({ type }: Block): Branch["form"] {
    return this.#forms.get(type!) ?? "holder";
  }
}
