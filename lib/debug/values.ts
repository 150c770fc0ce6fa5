// Values as a tree that is read a node at a time, so that looking costs the same however large they are.
import type { Type } from "../check/types.ts";
import { grouped, Refusal } from "../diagnostics/diagnostic.ts";
import { intText } from "../state/display.ts";
import type { Heap, Item } from "../state/heap.ts";
import { nameOfPart, slotOf } from "./memory.ts";
import type { Datum } from "./types.ts";

/** A summary takes no further part once it is this long. */
const WIDTH = 60;
/** How many references a summary follows. */
const DEPTH = 2;

export class Values {
  constructor(private heap: Heap, private radix = 10) {}

  /** What a word in memory holds. */
  at(address: number, type: Type, name: string, expression = name): Datum {
    return { ...this.of(this.heap.words[address], type, name), expression, address };
  }

  of(word: number, type: Type, name: string): Datum {
    const item = this.#itemOf(word, type);
    const contents = item &&
      { type: item.type.name, isArray: item.type.kind === "array", count: item.count, reference: word };
    return {
      ...slotOf(this.heap, name, type, word),
      text: this.#summary(word, type, DEPTH),
      expression: name,
      ...(contents && { contents }),
    };
  }

  children({ contents, expression }: Datum, start: number, count: number): Datum[] {
    const { heap } = this;
    const item = contents && this.#itemAt(contents.reference);
    if (!item) return [];
    return Array.from({ length: Math.min(count, item.count - start) }, (_, offset) => {
      const index = start + offset;
      const name = nameOfPart(heap, item, index);
      const path = item.type.kind === "array" ? `${expression}[${name}]` : `${expression}.${name}`;
      return this.at(item.reference + index, heap.typeOfPart(item, index), name, path);
    });
  }

  #summary(word: number, type: Type, depth: number): string {
    if (type.kind === "int") return intText(word, this.radix);
    const item = this.#itemOf(word, type);
    if (!item) return word === 0 ? "nil" : "<not an object>";
    const isArray = item.type.kind === "array";
    if (depth === 0 && item.count > 0) return isArray ? "[…]" : `${item.type.name} {…}`;
    let [text, index] = ["", 0];
    for (; index < item.count && text.length < WIDTH; index++) {
      const part = this.#summary(this.heap.words[item.reference + index], this.heap.typeOfPart(item, index), depth - 1);
      text += `${text && ", "}${isArray ? "" : `${nameOfPart(this.heap, item, index)}: `}${part}`;
    }
    if (index < item.count) text += `, … ${grouped(item.count - index)} more`;
    return isArray ? `[${text}]` : `${item.type.name} {${text && ` ${text} `}}`;
  }

  #itemOf(word: number, type: Type): Item | undefined {
    return type.kind === "int" || word === 0 ? undefined : this.#itemAt(word, type);
  }

  /** A run without checks can leave a wild reference, which must not hide the values beside it. */
  #itemAt(reference: number, type?: Type): Item | undefined {
    try {
      return this.heap.itemAt(reference, type);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
    }
  }
}
