// Symbolic words. Equal terms are one object, and sums and xors are kept in a normal form, so that whatever reversible
// code computes and then uncomputes cancels here and is never emitted.
import { Wasm } from "./binary.ts";

export interface Term {
  id: number;
  kind: "constant" | "register" | "limit" | "load" | "opcode" | "sum" | "xor" | "operation";
  /** The constant, the constant part of a sum or xor, the register, a load's offset, or the WebAssembly opcode. */
  number: number;
  operands: Term[];
  /** For a sum, each operand's factor. */
  factors: number[];
}

/** Each operation's result on constants. Division is never folded, since only a guard keeps its divisor from 0. */
const FOLD: Record<number, (a: number, b: number) => number> = {
  [Wasm.and]: (a, b) => a & b,
  [Wasm.or]: (a, b) => a | b,
  [Wasm.eq]: (a, b) => Number(a === b),
  [Wasm.lt]: (a, b) => Number(a < b),
  [Wasm.ltUnsigned]: (a, b) => Number(a >>> 0 < b >>> 0),
  [Wasm.shl]: (a, b) => a << b,
  [Wasm.shr]: (a, b) => a >> b,
  [Wasm.shrUnsigned]: (a, b) => a >>> b,
  [Wasm.rotl]: (a, b) => a << b | a >>> -b,
  [Wasm.mul]: Math.imul,
};

const NONE: never[] = [];

export class Terms {
  #interned = new Map<string | number, Term>();
  readonly zero: Term = this.constant(0);

  #intern(kind: Term["kind"], number: number, operands: Term[] = NONE, factors: number[] = NONE): Term {
    let key: string | number = number;
    if (kind !== "constant") {
      key = kind + number;
      for (let index = 0; index < operands.length; index++) key += `,${operands[index].id}*${factors[index] ?? 1}`;
    }
    let term = this.#interned.get(key);
    if (!term) this.#interned.set(key, term = { id: this.#interned.size, kind, number, operands, factors });
    return term;
  }

  constant(value: number): Term {
    return this.#intern("constant", value | 0);
  }

  /** A register's value at the start of the tree. */
  register(index: number): Term {
    return this.#intern("register", index);
  }

  /** The bound of conditional breakpoints. */
  limit(): Term {
    return this.#intern("limit", 0);
  }

  /** The word, at the start of the tree, that lies `offset` words past the byte address `pointer`. */
  load(pointer: Term, offset: number): Term {
    return this.#intern("load", offset, [pointer]);
  }

  /** The opcode at an address, which is `DATA` past the image. */
  opcode(address: Term): Term {
    return this.#intern("opcode", 0, [address]);
  }

  /** a + factor × b */
  add(a: Term, b: Term, factor = 1): Term {
    const parts = new Map<Term, number>();
    let constant = 0;
    const include = (term: Term, scale: number): void => {
      if (term.kind !== "constant" && term.kind !== "sum") {
        return void parts.set(term, ((parts.get(term) ?? 0) + scale) | 0);
      }
      constant = (constant + Math.imul(term.number, scale)) | 0;
      term.operands.forEach((operand, index) => include(operand, Math.imul(term.factors[index], scale)));
    };
    include(a, 1);
    include(b, factor);
    const operands = [...parts.keys()].filter((term) => parts.get(term) !== 0).sort(byId);
    if (operands.length === 0) return this.constant(constant);
    if (operands.length === 1 && constant === 0 && parts.get(operands[0]) === 1) return operands[0];
    return this.#intern("sum", constant, operands, operands.map((term) => parts.get(term)!));
  }

  plus(a: Term, amount: number): Term {
    return amount === 0 ? a : this.add(a, this.constant(amount));
  }

  times(a: Term, factor: number): Term {
    return this.add(this.zero, a, factor);
  }

  xor(a: Term, b: Term): Term {
    if (a === this.zero || b === this.zero) return a === this.zero ? b : a;
    const parts = new Set<Term>();
    let constant = 0;
    for (const term of [a, b]) {
      const isFlat = term.kind === "constant" || term.kind === "xor";
      if (isFlat) constant ^= term.number;
      for (const operand of isFlat ? term.operands : [term]) if (!parts.delete(operand)) parts.add(operand);
    }
    const operands = [...parts].sort(byId);
    if (operands.length === 0) return this.constant(constant);
    return operands.length === 1 && constant === 0 ? operands[0] : this.#intern("xor", constant, operands);
  }

  operation(opcode: number, a: Term, b?: Term): Term {
    if (!b) return this.#intern("operation", opcode, [a]);
    if (a.kind === "constant" && b.kind === "constant" && FOLD[opcode]) {
      return this.constant(FOLD[opcode](a.number, b.number));
    }
    if (opcode === Wasm.shl && b.kind === "constant") return this.times(a, 1 << b.number);
    if (opcode === Wasm.rotl && b.kind === "constant" && a.kind === "operation" && a.number === Wasm.rotl) {
      const [inner, amount] = a.operands;
      if (amount.kind === "constant" && ((amount.number + b.number) & 31) === 0) return inner;
    }
    if (opcode === Wasm.eq) {
      const difference = this.add(a, b, -1);
      if (difference.kind === "constant") return this.constant(Number(difference.number === 0));
      if (b.kind !== "constant" && (a.kind === "constant" || a.id > b.id)) [a, b] = [b, a];
    }
    return this.#intern("operation", opcode, [a, b]);
  }

  /** Parts a term into its constant and the rest. */
  split(term: Term): [rest: Term, constant: number] {
    return term.kind === "constant" || term.kind === "sum" ? [this.plus(term, -term.number), term.number] : [term, 0];
  }
}

function byId(a: Term, b: Term): number {
  return a.id - b.id;
}

export function isComparison({ kind, number }: Term): boolean {
  return kind === "operation" && (number === Wasm.eq || number === Wasm.lt || number === Wasm.ltUnsigned);
}
