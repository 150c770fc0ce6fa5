// Symbolic words. Equal terms are one object, and sums and xors are kept in a normal form, so that whatever reversible
// code computes and then uncomputes cancels here and is never emitted.
import { addTo } from "../../diagnostics/collections.ts";
import { Wasm } from "./binary.ts";

export interface Term {
  id: number;
  kind: "constant" | "register" | "load" | "opcode" | "sum" | "xor" | "operation";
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
  /** The terms so far, by their hash. */
  #interned = new Map<number, Term[]>();
  #count = 0;
  readonly zero: Term = this.constant(0);

  #intern(kind: Term["kind"], number: number, operands: Term[] = NONE, factors: number[] = NONE): Term {
    let hash = number ^ kind.charCodeAt(1) << 20;
    for (let index = 0; index < operands.length; index++) hash = Math.imul(hash, 8191) + operands[index].id | 0;
    for (const term of this.#interned.get(hash) ?? NONE) {
      const isSame = term.kind === kind && term.number === number && sameItems(term.operands, operands);
      if (isSame && sameItems(term.factors, factors)) return term;
    }
    const term = { id: this.#count++, kind, number, operands, factors };
    addTo(this.#interned, hash, term);
    return term;
  }

  constant(value: number): Term {
    return this.#intern("constant", value | 0);
  }

  /** A register's value at the start of the tree, or that of another word of the header. */
  register(index: number): Term {
    return this.#intern("register", index);
  }

  /** The word, at the start of the tree, whose index in the whole memory is `base + offset`. `base` is not negative. */
  load(base: Term, offset: number): Term {
    return this.#intern("load", offset, [base]);
  }

  /** The opcode at an address, which is `DATA` past the image. */
  opcode(address: Term): Term {
    return this.#intern("opcode", 0, [address]);
  }

  /** a + factor × b */
  add(a: Term, b: Term, factor = 1): Term {
    const [left, right] = [asSum(a), asSum(b)];
    const constant = (left.number + Math.imul(right.number, factor)) | 0;
    const operands: Term[] = [];
    const factors: number[] = [];
    // Both lists of operands are in the order of their ids, so they are merged.
    for (let i = 0, j = 0; i < left.operands.length || j < right.operands.length;) {
      const order = (left.operands[i]?.id ?? this.#count) - (right.operands[j]?.id ?? this.#count);
      const operand = order <= 0 ? left.operands[i] : right.operands[j];
      const sum = ((order <= 0 ? left.factors[i++] : 0) + (order >= 0 ? Math.imul(right.factors[j++], factor) : 0)) | 0;
      if (sum === 0) continue;
      operands.push(operand);
      factors.push(sum);
    }
    if (operands.length === 0) return this.constant(constant);
    if (operands.length === 1 && constant === 0 && factors[0] === 1) return operands[0];
    return this.#intern("sum", constant, operands, factors);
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

function asSum(term: Term): Pick<Term, "number" | "operands" | "factors"> {
  return term.kind === "constant" || term.kind === "sum" ? term : { number: 0, operands: [term], factors: [1] };
}

function sameItems<Item>(a: Item[], b: Item[]): boolean {
  return a.length === b.length && a.every((item, index) => item === b[index]);
}

function byId(a: Term, b: Term): number {
  return a.id - b.id;
}

export function isComparison({ kind, number }: Term): boolean {
  return kind === "operation" && (number === Wasm.eq || number === Wasm.lt || number === Wasm.ltUnsigned);
}
