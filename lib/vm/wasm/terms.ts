// Symbolic words. Equal terms are one object, and sums and xors are kept in a normal form, so that whatever reversible
// code computes and then uncomputes cancels here and is never emitted.
import { Wasm } from "./binary.ts";

export interface Term {
  id: number;
  kind: "constant" | "register" | "load" | "opcode" | "sum" | "xor" | "operation";
  /** The constant, the constant part of a sum or xor, the register, a load's offset, or the WebAssembly opcode. */
  number: number;
  operands: Term[];
  /** For a sum, each operand's factor. */
  factors: number[];
  /** The term without its constant part, and that part. */
  base: Term;
  offset: number;
  /** How deep its operands nest. */
  depth: number;
  /** The next term that has the same hash. */
  next?: Term;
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
  #interned = new Map<number, Term>();
  #count = 0;
  readonly zero: Term = this.#intern("constant", 0, NONE, NONE);

  #intern(kind: Term["kind"], number: number, operands: Term[], factors: number[], base?: Term): Term {
    let depth = 0;
    let hash = number + (kind.length << 20) | 0;
    for (let index = 0; index < operands.length; index++) {
      depth = Math.max(depth, operands[index].depth + 1);
      hash = Math.imul(hash, 8191) + operands[index].id + (factors === NONE ? 0 : Math.imul(factors[index], 127)) | 0;
    }
    // A small integer is the fastest key.
    hash = (hash ^ hash >> 16) & 0x3fffffff;
    const next = this.#interned.get(hash);
    for (let term = next; term; term = term.next) {
      if (term.number !== number || term.kind !== kind) continue;
      if (sameItems(term.operands, operands) && sameItems(term.factors, factors)) return term;
    }
    const term: Term = {
      id: this.#count++,
      kind,
      number,
      operands,
      factors,
      base: base!,
      offset: base ? number : 0,
      depth,
      next,
    };
    term.base ??= term;
    this.#interned.set(hash, term);
    return term;
  }

  constant(value: number): Term {
    return (value |= 0) === 0 ? this.zero : this.#intern("constant", value, NONE, NONE, this.zero);
  }

  /** A register's value at the start of the tree, or that of another word of the header. */
  register(index: number): Term {
    return this.#intern("register", index, NONE, NONE);
  }

  /** The word, at the start of the tree, whose index in the whole memory is this. */
  load({ base, offset }: Term): Term {
    return this.#intern("load", offset, [base], NONE);
  }

  /** The opcode at an address, which is `DATA` past the image. */
  opcode(address: Term): Term {
    return this.#intern("opcode", 0, [address], NONE);
  }

  /** a + factor × b */
  add(a: Term, b: Term, factor = 1): Term {
    const offset = a.offset + Math.imul(b.offset, factor) | 0;
    if (b.base === this.zero) return this.#withOffset(a.base, offset);
    if (a.base === this.zero && factor === 1) return this.#withOffset(b.base, offset);
    if (a.base === b.base && factor === -1) return this.constant(offset);
    const left = asSum(a.base);
    const right = asSum(b.base);
    const operands: Term[] = [];
    const factors: number[] = [];
    // Both lists of operands are in the order of their ids, so they are merged.
    for (let i = 0, j = 0; i < left.operands.length || j < right.operands.length;) {
      const order = i === left.operands.length
        ? 1
        : j === right.operands.length
        ? -1
        : left.operands[i].id - right.operands[j].id;
      const operand = order <= 0 ? left.operands[i] : right.operands[j];
      const sum = ((order <= 0 ? left.factors[i++] : 0) + (order >= 0 ? Math.imul(right.factors[j++], factor) : 0)) | 0;
      if (sum === 0) continue;
      operands.push(operand);
      factors.push(sum);
    }
    if (operands.length === 0) return this.constant(offset);
    const isPlain = operands.length === 1 && factors[0] === 1;
    return this.#withOffset(isPlain ? operands[0] : this.#intern("sum", 0, operands, factors), offset);
  }

  plus(a: Term, amount: number): Term {
    return this.#withOffset(a.base, a.offset + amount | 0);
  }

  #withOffset(base: Term, offset: number): Term {
    if (offset === 0) return base;
    if (base === this.zero) return this.constant(offset);
    const sum = asSum(base);
    return this.#intern("sum", offset, sum.operands, sum.factors, base);
  }

  times(a: Term, factor: number): Term {
    return this.add(this.zero, a, factor);
  }

  xor(a: Term, b: Term): Term {
    if (a === b) return this.zero;
    if (a === this.zero || b === this.zero) return a === this.zero ? b : a;
    const constant = (isFlat(a) ? a.number : 0) ^ (isFlat(b) ? b.number : 0);
    const left = isFlat(a) ? a.operands : [a];
    const right = isFlat(b) ? b.operands : [b];
    const operands: Term[] = [];
    for (let i = 0, j = 0; i < left.length || j < right.length;) {
      const order = i === left.length ? 1 : j === right.length ? -1 : left[i].id - right[j].id;
      if (order !== 0) operands.push(order < 0 ? left[i] : right[j]);
      if (order <= 0) i++;
      if (order >= 0) j++;
    }
    if (operands.length === 0) return this.constant(constant);
    return operands.length === 1 && constant === 0 ? operands[0] : this.#intern("xor", constant, operands, NONE);
  }

  operation(opcode: number, a: Term, b?: Term): Term {
    if (!b) return this.#intern("operation", opcode, [a], NONE);
    if (b.kind === "constant") {
      if (a.kind === "constant" && FOLD[opcode]) return this.constant(FOLD[opcode](a.number, b.number));
      if (opcode === Wasm.shl) return this.times(a, 1 << b.number);
      const asksSign = opcode === Wasm.lt ? b === this.zero : opcode === Wasm.shr && b.number === 31;
      if (asksSign && isNatural(a)) return this.zero;
      if (opcode === Wasm.rotl && a.kind === "operation" && a.number === Wasm.rotl) {
        const [inner, amount] = a.operands;
        if (amount.kind === "constant" && ((amount.number + b.number) & 31) === 0) return inner;
      }
    }
    if (opcode === Wasm.eq) {
      if (a.base === b.base) return this.constant(Number(a === b));
      // What both sides have in common is left out, so that `p + i = q + i` is `p = q`.
      const { operands, factors, offset } = b.kind === "constant" ? b : this.add(a, b, -1);
      if (operands.length === 2 && factors[0] + factors[1] === 0 && Math.abs(factors[0]) === 1) {
        return this.#intern("operation", opcode, [operands[0], this.plus(operands[1], -offset * factors[0])], NONE);
      }
      const isTurned = b.kind !== "constant" && (a.kind === "constant" || a.id > b.id);
      if (isTurned) return this.operation(opcode, b, a);
    }
    return this.#intern("operation", opcode, [a, b], NONE);
  }
}

const ONE = [1];

/** A term without a constant part, as a sum. */
function asSum(term: Term): Pick<Term, "operands" | "factors"> {
  return term.kind === "sum" || term.kind === "constant" ? term : { operands: [term], factors: ONE };
}

function isFlat({ kind }: Term): boolean {
  return kind === "constant" || kind === "xor";
}

function sameItems<Item>(a: Item[], b: Item[]): boolean {
  if (a.length !== b.length) return false;
  for (let index = 0; index < a.length; index++) if (a[index] !== b[index]) return false;
  return true;
}

/** Whether a term is certainly not negative. */
function isNatural(term: Term, depth = 4): boolean {
  const { kind, number, operands: [a, b] } = term;
  if (kind !== "operation" || depth === 0) return kind === "constant" && number >= 0;
  if (number === Wasm.and) return isNatural(a, depth - 1) || isNatural(b, depth - 1);
  if (number === Wasm.div) return isNatural(a, depth - 1) && isNatural(b, depth - 1);
  return number === Wasm.shr ? isNatural(a, depth - 1) : isComparison(term);
}

export function isComparison({ kind, number }: Term): boolean {
  return kind === "operation" && (number === Wasm.eq || number === Wasm.lt || number === Wasm.ltUnsigned);
}

/** `(a < b) ^ (b < a)` is how PISA says `a != b`. */
export function isInequality({ kind, operands }: Term): boolean {
  if (kind !== "xor" || operands.length !== 2) return false;
  const [one, other] = operands;
  return operands.every(({ kind, number }) => kind === "operation" && number === Wasm.lt) &&
    one.operands[0] === other.operands[1] && one.operands[1] === other.operands[0];
}

/** `(a >> n) ^ (a >> 31 << 32 - n)` is how the compiler says `a >>> n`. Gives the `a >> n`. */
export function unsignedShiftIn({ operands }: Term): Term | undefined {
  const [shift, signs] = operands[0].kind === "sum" ? operands.toReversed() : operands;
  if (operands.length !== 2 || signs.kind !== "sum" || signs.operands.length !== 1 || signs.offset !== 0) return;
  const amountOf = ({ kind, number, operands: [word, amount] }: Term): number =>
    kind === "operation" && number === Wasm.shr && word === shift.operands[0] && amount.kind === "constant"
      ? amount.number & 31
      : 0;
  const isSpread = amountOf(signs.operands[0]) === 31 && signs.factors[0] === 1 << 32 - amountOf(shift);
  return isSpread && amountOf(shift) > 0 ? shift : undefined;
}
