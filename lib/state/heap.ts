// A compiled program's objects and arrays, as they lie in the machine's memory.
import { allFields, type Class, type Field, fits, type HeapType, type Type } from "../check/types.ts";
import {
  blockOf,
  blockSize,
  HEADER_WORDS,
  type MemoryMap,
  sizeClass,
  SMALLEST_BLOCK,
  Word,
  wordsOf,
} from "../codegen/layout.ts";
import type { Compiled } from "../codegen/map.ts";
import { Refusal } from "../diagnostics/diagnostic.ts";

/** An object or an array. */
export interface Item {
  /** Where its block starts. */
  address: number;
  type: HeapType;
  /** The number of fields or cells. */
  count: number;
  /** The address of the first of them, which is what a reference to it holds. */
  reference: number;
}

/** A block of the buddy allocator. It is free if it holds no item. */
export interface Block {
  address: number;
  size: number;
  item?: Item;
}

/** A number for each reference into the heap. A `Map` is many times slower, and cannot hold them all. */
export class Tally {
  /** Made when first needed, since it grows with the heap and many results hold only ints. */
  #numbers?: Int32Array;

  constructor(private memory: MemoryMap) {}

  get(reference: number): number {
    return this.#numbers?.[this.#indexOf(reference)] ?? 0;
  }

  set(reference: number, number: number): void {
    this.#numbers ??= new Int32Array(this.memory.heapWords / SMALLEST_BLOCK);
    this.#numbers[this.#indexOf(reference)] = number;
  }

  #indexOf(reference: number): number {
    return (blockOf(reference) - this.memory.heap) / SMALLEST_BLOCK;
  }
}

export class Heap {
  readonly mainObject: Item;
  #fields = new Map<Class, Field[]>();

  constructor(readonly compiled: Compiled, readonly words: Int32Array) {
    this.mainObject = itemOf(compiled.memory.mainObject, compiled.program.main.owner);
  }

  fieldsOf(type: Class): Field[] {
    if (!this.#fields.has(type)) this.#fields.set(type, allFields(type));
    return this.#fields.get(type)!;
  }

  typeOfPart({ type }: Item, index: number): Type {
    return type.kind === "class" ? this.fieldsOf(type)[index].type : type.element;
  }

  /** What a reference points at. Only a run without checks can leave a wild one. */
  itemAt(reference: number, declared?: Type): Item {
    const item = this.#itemIn(blockOf(reference));
    if (item.reference === reference && fits(item.type, declared ?? item.type)) return item;
    throw corrupt();
  }

  #itemIn(block: number): Item {
    const { memory: { heap, heapWords }, program: { types } } = this.compiled;
    const type = block >= heap ? types[this.words[block]] : undefined;
    const item = type && itemOf(block, type, this.words[block + HEADER_WORDS.array + Word.length]);
    if (item && item.count >= 0 && item.reference + item.count <= heap + heapWords) return item;
    throw corrupt();
  }

  newTally(): Tally {
    return new Tally(this.compiled.memory);
  }

  /** How many references there are to each item that the main object leads to, or else one word. */
  countReferences(root?: { word: number; type: Type }): Tally {
    const counts = this.newTally();
    const pending = root ? [] : [this.mainObject];
    const count = (word: number, type: Type): void => {
      if (type.kind === "int" || word === 0) return;
      const item = this.itemAt(word, type);
      if (counts.get(word) === 0) pending.push(item);
      counts.set(word, counts.get(word) + 1);
    };
    if (root) count(root.word, root.type);
    while (pending.length > 0) {
      const item = pending.pop()!;
      if (item.type.kind === "array" && item.type.element.kind === "int") continue;
      for (let index = 0; index < item.count; index++) {
        count(this.words[item.reference + index], this.typeOfPart(item, index));
      }
    }
    return counts;
  }

  /** All blocks, by address. */
  *blocks(): Generator<Block> {
    const { heap, heapWords, freeLists } = this.compiled.memory;
    const free = new Map<number, number>();
    for (let size = SMALLEST_BLOCK; size <= heapWords; size *= 2) {
      for (let block = this.words[freeLists + sizeClass(size)]; block !== 0; block = this.words[block]) {
        if (free.has(block) || !(block >= heap)) throw corrupt();
        free.set(block, size);
      }
    }
    for (let address = heap; address < heap + heapWords;) {
      const item = free.has(address) ? undefined : this.#itemIn(address);
      const size = item ? blockSize(wordsOf(item.type, item.count)) : free.get(address)!;
      yield { address, size, item };
      address += size;
    }
  }

  /** Makes an item as the program's own `new` would, but without references. Gives nothing if the heap is full. */
  allocate(type: HeapType, length = 0): Item | undefined {
    const { words, compiled: { memory: { freeLists, heapWords } } } = this;
    const wanted = blockSize(wordsOf(type, length));
    let size = wanted;
    while (size <= heapWords && words[freeLists + sizeClass(size)] === 0) size *= 2;
    if (size > heapWords) return undefined;
    let block = words[freeLists + sizeClass(size)];
    words[freeLists + sizeClass(size)] = words[block];
    words[block] = 0;
    for (size /= 2; size >= wanted; block += size, size /= 2) words[freeLists + sizeClass(size)] = block;
    const item = itemOf(block, type, length);
    words[block] = type.id;
    if (type.kind === "array") words[item.reference + Word.length] = length;
    return item;
  }
}

function itemOf(address: number, type: HeapType, length = 0): Item {
  const count = type.kind === "class" ? type.fieldCount : length;
  return { address, type, count, reference: address + HEADER_WORDS[type.kind] };
}

function corrupt(): Refusal {
  return new Refusal({
    code: "corrupt-heap",
    message: "the run left references that point at no proper object",
    hint: "run without `--unchecked` to find the statement at fault",
  });
}
