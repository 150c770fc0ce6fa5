// The text of the debugger's `heap` command.
import type { AllocatorState, Block } from "../../debug/types.ts";
import { grouped, plural } from "../../diagnostics/diagnostic.ts";
import { shorten } from "../../diagnostics/source.ts";

const MAX_BLOCKS = 50;
const MAX_ENTRIES = 8;

export function describeHeap({ heap: blocks, allocator }: { heap: Block[]; allocator: AllocatorState }): string {
  const live = blocks.filter(({ type }) => type);
  const free = blocks.reduce((sum, { type, words }) => type ? sum : sum + words, 0);
  const freeBlocks = plural(blocks.length - live.length, "block");
  const lines = [`${plural(live.length, "live block")}; ${plural(free, "word")} free in ${freeBlocks}`];
  for (const block of live.slice(0, MAX_BLOCKS)) {
    lines.push(`@${block.address}  ${plural(block.words, "word")}  ${shorten(describeBlock(block), 160)}`);
  }
  if (live.length > MAX_BLOCKS) lines.push(`… and ${grouped(live.length - MAX_BLOCKS)} more`);
  // The default's lists are long, and say little: each size above those in use has one block.
  if (allocator.name !== "buddy") {
    lines.push(...describeChains("free list", allocator.lists), ...describeChains("trail", allocator.trails));
  }
  return lines.join("\n");
}

function describeChains(kind: string, chains: AllocatorState["lists"]): string[] {
  return chains.map(({ size, addresses }) => {
    const shown = addresses.slice(0, MAX_ENTRIES).map((address) => `@${address}`).join(" ");
    const more = addresses.length > MAX_ENTRIES ? ` … and ${grouped(addresses.length - MAX_ENTRIES)} more` : "";
    return `${kind} for ${plural(size, "word")}: ${shown}${more}`;
  });
}

function describeBlock({ type, slots, count }: Block): string {
  const values = slots.map(({ type, value }) => type === "int" ? String(value) : value === 0 ? "nil" : `@${value}`);
  if (type!.endsWith("[]")) return `${type!.replace("[]", `[${count}]`)} [${values.join(", ")}]`;
  return `${type} { ${slots.map(({ name }, index) => `${name}: ${values[index]}`).join(", ")} }`;
}
