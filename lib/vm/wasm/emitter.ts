// Writes the code of one tree: terms when they are first needed, guards, and the jumps at its leaves.
import { REGISTER_COUNT } from "../../pisa/instructions.ts";
import { type Core, Header, type Point } from "../core.ts";
import { Bytes, Wasm } from "./binary.ts";
import type { Term } from "./terms.ts";

/** The locals of a translated function. The first three are its parameters. */
export const Local = { next: 0, fuel: 1, limit: 2, firstRegister: 3, firstTerm: 3 + REGISTER_COUNT } as const;

/** What a function returns when it leaves for any reason but an `EXCH` that aliased, whose point it returns. */
export const NO_ALIAS = -1;

/** A jump to another tree, to be filled in at `offset` when the trees are put together. */
export interface Edge {
  offset: number;
  target: Point;
  /** The number of `if`s around it. */
  depth: number;
}

export class Emitter {
  readonly code = new Bytes();
  readonly edges: Edge[] = [];
  localCount: number = Local.firstTerm;
  /** The terms that a local holds on the way to here, in the order of their locals. */
  #locals = new Map<Term, number>();
  #depth = 0;

  constructor(private core: Core) {}

  /** Leaves the tree, undone, unless a comparison's result is `expected`. */
  guard(comparison: Term, expected: boolean, reason: number = NO_ALIAS): void {
    const { code } = this;
    code.constant(reason);
    this.#condition(comparison, !expected);
    code.unlikely.push(code.bytes.length);
    code.with(Wasm.brIf, this.#depth + 1).op(Wasm.drop);
  }

  bail(reason: number = NO_ALIAS): void {
    this.code.constant(reason).with(Wasm.br, this.#depth + 1);
  }

  /** Code for when a comparison's result is `expected`. It must end in a jump. */
  branch(comparison: Term, expected: boolean, body: () => void): void {
    this.#condition(comparison, expected);
    this.code.op(Wasm.if, Wasm.noResult);
    const outer = new Map(this.#locals);
    this.#depth++;
    body();
    this.#depth--;
    this.#locals = outer;
    this.code.op(Wasm.end);
  }

  /** Adds to the meter's count for an address. */
  book(address: number, steps: Term): void {
    const { code } = this;
    const words = this.core.meter!.steps.byteOffset / 4 + address * 2;
    code.constant(0).constant(0).access(Wasm.loadFloat, words);
    this.#push(steps);
    code.op(Wasm.toFloat, Wasm.addFloat).access(Wasm.storeFloat, words);
  }

  /** Raises the meter's highest address to this one. */
  reach(address: Term): void {
    const both = (): void => {
      this.code.constant(0).access(Wasm.load, Header.reach);
      this.#push(address);
    };
    this.code.constant(0);
    both();
    both();
    this.code.op(Wasm.le, Wasm.eqz, Wasm.select).access(Wasm.store, Header.reach);
  }

  /** Makes a path's effects real, and goes on to the next tree. */
  commit(registers: [number, Term][], stores: [load: Term, value: Term][], steps: Term, target: Point): void {
    const { code } = this;
    // Every term is in terms of the old state, so all are computed before anything is written.
    for (const [load, value] of stores) {
      this.#push(load.operands[0]);
      this.#push(value);
    }
    for (const [, value] of registers) this.#push(value);
    code.with(Wasm.get, Local.fuel);
    this.#push(steps);
    code.op(Wasm.sub).with(Wasm.set, Local.fuel);
    for (const [register] of registers.toReversed()) code.with(Wasm.set, Local.firstRegister + register);
    for (const [load] of stores.toReversed()) code.access(Wasm.store, Header.size + load.number);
    this.edges.push({ offset: code.bytes.length, target, depth: this.#depth });
  }

  #condition(comparison: Term, expected: boolean): void {
    this.#push(comparison);
    if (!expected) this.code.op(Wasm.eqz);
  }

  #push(term: Term): void {
    const { code } = this;
    if (term.kind === "constant") code.constant(term.number);
    else if (term.kind === "register") code.with(Wasm.get, Local.firstRegister + term.number);
    else if (term.kind === "limit") code.with(Wasm.get, Local.limit);
    else if (this.#locals.has(term)) code.with(Wasm.get, this.#locals.get(term)!);
    else {
      this.#compute(term);
      const local = Local.firstTerm + this.#locals.size;
      this.#locals.set(term, local);
      this.localCount = Math.max(this.localCount, local + 1);
      code.with(Wasm.tee, local);
    }
  }

  #compute({ kind, number, operands, factors }: Term): void {
    const { code } = this;
    if (kind === "sum") return this.#sum(number, operands, factors);
    if (kind === "xor") return this.#xor(number, operands);
    for (const operand of operands) this.#push(operand);
    if (kind === "operation") code.op(number);
    else if (kind === "load") code.access(Wasm.load, Header.size + number);
    else {
      const { image: { size }, codeTable } = this.core;
      code.constant(size);
      this.#push(operands[0]);
      code.constant(size).op(Wasm.ltUnsigned, Wasm.select, Wasm.loadByte, 0).unsigned(codeTable);
    }
  }

  #sum(constant: number, operands: Term[], factors: number[]): void {
    const { code } = this;
    const order = [...operands.keys()].sort((a, b) => Number(factors[a] === -1) - Number(factors[b] === -1));
    order.forEach((index, position) => {
      const subtracts = position > 0 && factors[index] === -1;
      this.#push(operands[index]);
      if (factors[index] !== 1 && !subtracts) code.constant(factors[index]).op(Wasm.mul);
      if (position > 0) code.op(subtracts ? Wasm.sub : Wasm.add);
    });
    if (constant !== 0) code.constant(constant).op(Wasm.add);
  }

  #xor(constant: number, operands: Term[]): void {
    const { code } = this;
    if (operands.length === 2 && areOppositeOrders(operands[0], operands[1])) {
      for (const operand of operands[0].operands) this.#push(operand);
      code.op(Wasm.ne);
    } else {
      operands.forEach((operand, position) => {
        this.#push(operand);
        if (position > 0) code.op(Wasm.xor);
      });
    }
    if (constant !== 0) code.constant(constant).op(Wasm.xor);
  }
}

/** `(a < b) ^ (b < a)` is how PISA says `a != b`. */
function areOppositeOrders(one: Term, other: Term): boolean {
  return [one, other].every(({ kind, number }) => kind === "operation" && number === Wasm.lt) &&
    one.operands[0] === other.operands[1] && one.operands[1] === other.operands[0];
}
