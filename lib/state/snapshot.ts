// Machine memory to values.
import type { Type } from "../check/types.ts";
import { grouped, Refusal } from "../diagnostics/diagnostic.ts";
import { LIMITS } from "../diagnostics/limits.ts";
import type { HeapEntry, State, Value } from "./format.ts";
import type { Heap, Item, Tally } from "./heap.ts";

/** What some words lead to. It numbers entries as they are reached, and reads one only when it is asked for. */
export class Snapshot {
  #counts: Tally;
  /** For each reference that has been reached, one more than its number. */
  #numbers: Tally;
  #reached: number[] = [];

  /** Of the main object's fields, or of one word. */
  constructor(private heap: Heap, private root?: { word: number; type: Type }) {
    this.#counts = heap.countReferences(root);
    this.#numbers = heap.newTally();
  }

  value(word: number, type: Type): Value {
    if (type.kind === "int") return word;
    if (word === 0) return null;
    if (type.kind === "array" && this.#counts.get(word) === 1) return this.#cells(this.heap.itemAt(word));
    if (this.#numbers.get(word) === 0) this.#numbers.set(word, this.#reached.push(word));
    return { ref: this.#numbers.get(word) - 1 };
  }

  fields(): Record<string, Value> {
    return this.#entryOf(this.heap.mainObject).fields!;
  }

  entry(ref: number): HeapEntry {
    const item = this.heap.itemAt(this.#reached[ref]);
    // In a whole state, the main object's fields stand at the top.
    return item === this.heap.mainObject && !this.root
      ? { type: item.type.name, main: true, fields: {} }
      : this.#entryOf(item);
  }

  isShared(ref: number): boolean {
    return this.#counts.get(this.#reached[ref]) > 1;
  }

  whole(): State {
    const state: State = { fields: this.fields(), heap: [] };
    // Reading an entry may reach further ones.
    while (state.heap.length < this.#reached.length) {
      if (state.heap.push(this.entry(state.heap.length)) > LIMITS.resultEntries) {
        throw tooLargeToKeep(`has more than ${grouped(LIMITS.resultEntries)} objects`);
      }
    }
    return state;
  }

  #entryOf(item: Item): HeapEntry {
    const { type, reference } = item;
    if (type.kind === "array") return { type: type.name, items: this.#cells(item) };
    const fields: Record<string, Value> = {};
    for (const { name, type: fieldType, index } of this.heap.fieldsOf(type)) {
      const value = this.value(this.heap.words[reference + index], fieldType);
      // Assigning to this one name would set the prototype.
      if (name !== "__proto__") fields[name] = value;
      else Object.defineProperty(fields, name, { value, enumerable: true, writable: true, configurable: true });
    }
    return { type: type.name, fields };
  }

  #cells(item: Item): Value[] {
    const [cells, type]: [Value[], Type] = [[], this.heap.typeOfPart(item, 0)];
    for (let index = 0; index < item.count; index++) {
      cells.push(this.value(this.heap.words[item.reference + index], type));
    }
    return cells;
  }
}

export function tooLargeToKeep(complaint: string): Refusal {
  const hint = "without `--json`, a large result is shown shortened";
  return new Refusal({ code: "output-limit", message: `the program finished, but its result ${complaint}`, hint });
}
