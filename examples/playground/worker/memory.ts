// The heap at one moment, with the names and colours that all pictures of it share.
import type { AllocatorState, Block, Debugger, Slot } from "@rooplpp/rooplpp";
import type { Row } from "../protocol.ts";

export class Memory {
  readonly main: Block;
  readonly allocator: AllocatorState;
  /** All blocks, from the end of the heap at which the allocator starts. */
  readonly blocks: Block[];
  readonly live: Block[];
  readonly words: number;
  /** Only `buddy` hands out the highest addresses first. */
  #isDownwards: boolean;
  #start: number;
  #objects: Map<number, Block>;

  /** `colours` outlives the moment, so that a type keeps its colour. */
  constructor(machine: Debugger, private colours: Map<string, number>) {
    const { main, heap, allocator } = machine.memory({ cells: Infinity })!;
    this.main = main;
    this.allocator = allocator;
    this.#isDownwards = allocator.name === "buddy";
    this.blocks = this.#isDownwards ? heap.toReversed() : heap;
    this.live = this.blocks.filter(({ type }) => type !== undefined);
    this.#start = heap[0].address;
    this.words = heap.at(-1)!.address + heap.at(-1)!.words - this.#start;
    this.#objects = new Map(this.live.map((block) => [block.address, block]));
  }

  objectAt(address?: number): Block | undefined {
    return address === this.main.address ? this.main : this.#objects.get(address ?? 0);
  }

  targetOf({ type, value }: Slot): Block | undefined {
    return type === "int" ? undefined : this.objectAt(value);
  }

  /** The words between a block and the allocator's end of the heap, which are far easier to read than its address. */
  offsetOf({ address, words }: Pick<Block, "address" | "words">): number {
    return this.#isDownwards ? this.#start + this.words - address - words : address - this.#start;
  }

  labelOf(block: Block): string {
    return block === this.main ? "main" : `@${this.offsetOf(block)}`;
  }

  colourOf({ type }: Block): number | undefined {
    if (type === undefined) return undefined;
    if (!this.colours.has(type)) this.colours.set(type, this.colours.size);
    return this.colours.get(type);
  }

  rowOf(slot: Slot): Row {
    const { name, type, value } = slot;
    if (type === "int") return { name, text: String(value) };
    const object = this.targetOf(slot);
    return object ? { name, text: `${object.type} ${this.labelOf(object)}`, target: value } : { name, text: "nil" };
  }
}

export function isArray({ type }: Block): boolean {
  return type!.endsWith("[]");
}
