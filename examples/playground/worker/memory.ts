// The heap at one moment, with the names and colours that all pictures of it share.
import type { Block, Slot } from "@rooplpp/rooplpp";
import type { Row } from "../protocol.ts";

export class Memory {
  /** All blocks, from the heap's top end down: the allocator starts there. */
  readonly blocks: Block[];
  readonly live: Block[];
  readonly words: number;
  #end: number;
  #objects: Map<number, Block>;

  /** `colours` outlives the moment, so that a type keeps its colour. */
  constructor(readonly main: Block, heap: Block[], private colours: Map<string, number>) {
    this.blocks = heap.toReversed();
    this.live = this.blocks.filter(({ type }) => type !== undefined);
    this.#end = this.blocks[0].address + this.blocks[0].words;
    this.words = this.#end - heap[0].address;
    this.#objects = new Map(this.live.map((block) => [block.address, block]));
  }

  objectAt(address?: number): Block | undefined {
    return address === this.main.address ? this.main : this.#objects.get(address ?? 0);
  }

  /** The words between a block and the heap's top end, which are far easier to read than its address. */
  offsetOf({ address, words }: Block): number {
    return this.#end - address - words;
  }

  labelOf(block: Block): string {
    return block === this.main ? "main" : `@${this.offsetOf(block)}`;
  }

  colourOf({ type }: Block): number | undefined {
    if (type === undefined) return undefined;
    if (!this.colours.has(type)) this.colours.set(type, this.colours.size);
    return this.colours.get(type);
  }

  rowOf({ name, type, value }: Slot): Row {
    if (type === "int") return { name, text: String(value) };
    const object = this.objectAt(value);
    return object ? { name, text: `${object.type} ${this.labelOf(object)}`, target: value } : { name, text: "nil" };
  }
}
