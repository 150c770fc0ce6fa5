// Machine memory to values.
import type { Type } from "../check/types.ts";
import type { HeapEntry, State, Value } from "./format.ts";
import type { Heap, Item } from "./heap.ts";

export function snapshot(heap: Heap): State {
  const reader = new Reader(heap, heap.countReferences([heap.mainObject]));
  return { fields: reader.entry(heap.mainObject).fields!, heap: reader.entries() };
}

/** One word, with all that it leads to. */
export function snapshotOf(heap: Heap, word: number, type: Type): { value: Value; heap: HeapEntry[] } {
  const counts = heap.countReferences(type.kind === "int" || word === 0 ? [] : [heap.itemAt(word, type)]);
  const reader = new Reader(heap, counts.set(word, (counts.get(word) ?? 0) + 1));
  return { value: reader.value(word, type), heap: reader.entries() };
}

class Reader {
  #numbers = new Map<number, number>();

  constructor(private heap: Heap, private counts: Map<number, number>) {}

  value(word: number, type: Type): Value {
    if (type.kind === "int") return word;
    if (word === 0) return null;
    if (type.kind === "array" && this.counts.get(word) === 1) return this.#parts(this.heap.itemAt(word));
    if (!this.#numbers.has(word)) this.#numbers.set(word, this.#numbers.size);
    return { ref: this.#numbers.get(word)! };
  }

  entry(item: Item): HeapEntry {
    const [{ type }, parts] = [item, this.#parts(item)];
    if (type.kind === "array") return { type: type.name, items: parts };
    return {
      type: type.name,
      fields: Object.fromEntries(this.heap.fieldsOf(type).map(({ name }, index) => [name, parts[index]])),
    };
  }

  /** Reading an entry may number further ones, which the iterator then reaches too. */
  entries(): HeapEntry[] {
    return Array.from(this.#numbers.keys(), (address) => this.entry(this.heap.itemAt(address)));
  }

  #parts(item: Item): Value[] {
    const parts: Value[] = [];
    for (let index = 0; index < item.count; index++) {
      parts.push(this.value(this.heap.words[item.reference + index], this.heap.typeOfPart(item, index)));
    }
    return parts;
  }
}
