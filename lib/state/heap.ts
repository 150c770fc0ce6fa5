// A compiled program's objects and arrays, as they lie in the machine's memory.
import { allFields, type Class, type Field, fits, type HeapType, type Type } from "../check/types.ts";
import { blockOf, HEADER_WORDS, type MemoryMap, requestFor, Word } from "../codegen/layout.ts";
import type { Compiled } from "../codegen/map.ts";
import { addressesOf, type Extent, type Memory, type Survey } from "../heap/allocator.ts";
import { corrupt, SMALLEST_BLOCK } from "../heap/blocks.ts";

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

/** A block of the heap. It is free if it holds no item. */
export interface Block extends Extent {
  item?: Item;
}

/** A number for each object and array. A `Map` is many times slower, and cannot hold them all. */
export class Tally {
  /** Made when first needed, since it grows with the heap and many results hold only ints. */
  #numbers?: Int32Array;
  #ofMainObject = 0;

  constructor(private memory: MemoryMap) {}

  get(reference: number): number {
    if (reference < this.memory.heap) return this.#ofMainObject;
    return this.#numbers?.[this.#indexOf(reference)] ?? 0;
  }

  set(reference: number, number: number): void {
    if (reference < this.memory.heap) return void (this.#ofMainObject = number);
    this.#numbers ??= new Int32Array(this.memory.heapWords / SMALLEST_BLOCK);
    this.#numbers[this.#indexOf(reference)] = number;
  }

  #indexOf(reference: number): number {
    return (blockOf(reference) - this.memory.heap) / SMALLEST_BLOCK;
  }
}

export class Heap {
  readonly mainObject: Item;
  /** What the allocator works on. */
  readonly memory: Memory;
  #fields = new Map<Class, Field[]>();

  constructor(readonly compiled: Compiled, readonly words: Int32Array) {
    this.mainObject = itemOf(compiled.memory.mainObject, compiled.program.main.owner);
    this.memory = { ...compiled.memory, words, variables: addressesOf(compiled.allocator, compiled.memory.variables) };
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
    const item = reference === this.mainObject.reference ? this.mainObject : this.#itemIn(blockOf(reference));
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
      if (counts.get(word) === 0 && (root || item !== this.mainObject)) pending.push(item);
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

  survey(): Survey {
    return this.compiled.allocator.survey(this.memory);
  }

  /** All blocks, by address. */
  *blocks({ lists, unlisted }: Survey = this.survey()): Generator<Block> {
    const { memory: { heap, heapWords }, allocator } = this.compiled;
    const free = new Map(unlisted.map(({ address, size }) => [address, size]));
    for (const { size, addresses } of lists) for (const address of addresses) free.set(address, size);
    for (let address = heap; address < heap + heapWords;) {
      const item = free.has(address) ? undefined : this.#itemIn(address);
      const size = item ? allocator.blockSize(requestFor(item.type, item.count)) : free.get(address)!;
      yield { address, size, item };
      address += size;
    }
  }

  /** Makes an item as the program's own `new` would, but without references. Gives nothing if the heap is full. */
  allocate(type: HeapType, length = 0): Item | undefined {
    const { words } = this;
    const block = this.compiled.allocator.place(this.memory, requestFor(type, length));
    if (block === undefined) return undefined;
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
