// What each `EXCH` finds at its address. The VM takes words with different contents to be different words.
import type { Place } from "../check/tree.ts";
import { type Field, INT, type Type } from "../check/types.ts";
import { STACK_BITS } from "../pisa/image.ts";

/**
 * A field, a cell with values of a type, a stack slot, a parameter's cell (which may be any of those), or a word of a
 * header or a method table.
 */
export type Contents =
  | Field
  | Type
  | "int-parameter"
  | "reference-parameter"
  | "length"
  | "count"
  | "class"
  | "table"
  | "slot";

export function contentsOf(place: Place): Contents {
  if (place.kind === "variable") return place.type === INT ? "int-parameter" : "reference-parameter";
  return place.kind === "field" ? place.field : place.type;
}

/** Fields and cells share so many bits for ints, and as many for references. Sharing only makes the VM more careful. */
const SHARED = 13;
const [FIRST_INT, FIRST_REFERENCE] = [6, 6 + SHARED];

/** Gives contents bits, of which two have one in common if they can be the same word. */
export class ContentBits {
  #bits = new Map<Contents, number>([
    ["slot", STACK_BITS.own],
    ["length", 4],
    ["count", 8],
    ["class", 16],
    ["table", 32],
    ["int-parameter", STACK_BITS.callers | 2 ** SHARED - 1 << FIRST_INT],
    ["reference-parameter", STACK_BITS.callers | 2 ** SHARED - 1 << FIRST_REFERENCE],
  ]);
  #ints = 0;
  #references = 0;

  of(contents: Contents): number {
    if (!this.#bits.has(contents)) {
      const isInt = contents === INT || (contents as Field).type === INT;
      this.#bits.set(
        contents,
        1 << (isInt ? FIRST_INT + this.#ints++ % SHARED : FIRST_REFERENCE + this.#references++ % SHARED),
      );
    }
    return this.#bits.get(contents)!;
  }
}
