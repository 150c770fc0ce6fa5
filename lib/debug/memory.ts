// Memory as people see it: blocks with their slots, in which a reference is the address of its block.
import type { Type } from "../check/types.ts";
import { blockOf, wordsOf } from "../codegen/layout.ts";
import type { Heap, Item } from "../state/heap.ts";
import type { AllocatorState, Block, Slot } from "./types.ts";

export function memoryOf(heap: Heap, cells: number): { main: Block; heap: Block[]; allocator: AllocatorState } {
  const { mainObject, compiled: { allocator, options, memory } } = heap;
  const { parts = [{ offset: 0, words: memory.heapWords, serves: "all blocks" }] } = allocator;
  const survey = heap.survey();
  return {
    main: describeBlock(heap, mainObject.address, wordsOf(mainObject.type), cells, mainObject),
    heap: Array.from(heap.blocks(survey), ({ address, size, item }) => describeBlock(heap, address, size, cells, item)),
    allocator: {
      name: options.allocator,
      parts: parts.map(({ offset, words, serves }) => ({ address: memory.heap + offset, words, serves })),
      lists: survey.lists.filter(({ addresses }) => addresses.length > 0),
      trails: survey.trails.filter(({ addresses }) => addresses.length > 0),
      largestAvailable: survey.available.at(-1) ?? 0,
    },
  };
}

export function slotOf(heap: Heap, name: string, type: Type, word: number): Slot {
  return { name, type: type.name, value: type.kind === "int" || word === 0 ? word : addressShown(heap, word) };
}

export function addressShown({ mainObject }: Heap, reference: number): number {
  return reference === mainObject.reference ? mainObject.address : blockOf(reference);
}

/** A field's name, or a cell's index. */
export function nameOfPart(heap: Heap, { type }: Item, index: number): string {
  return type.kind === "class" ? heap.fieldsOf(type)[index].name : String(index);
}

function describeBlock(heap: Heap, address: number, words: number, cells: number, item?: Item): Block {
  if (!item) return { address, words, count: 0, slots: [] };
  const { type, count, reference } = item;
  const slots = Array.from(
    { length: type.kind === "class" ? count : Math.min(count, cells) },
    (_, index) =>
      slotOf(heap, nameOfPart(heap, item, index), heap.typeOfPart(item, index), heap.words[reference + index]),
  );
  return { address, words, type: type.name, count, slots };
}
