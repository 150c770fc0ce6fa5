// The symbolic state along one path through a tree. Nothing is written until the path's end, so a failed guard can
// simply leave: the interpreter then takes over at the tree's root, and meets the fault or the surprise by itself.
import { Op, REGISTER_COUNT } from "../../pisa/instructions.ts";
import { type Core, pcOf, type Point } from "../core.ts";
import { Wasm } from "./binary.ts";
import type { Emitter } from "./emitter.ts";
import { isComparison, type Term, type Terms } from "./terms.ts";

/** One range check covers this many words, so a machine has as many to spare at its end. */
export const ADDRESS_SLACK = 64;

/** A comparison, or its opposite. */
export type Condition = [comparison: Term, expected: boolean];

/** A word of memory that the path has exchanged. */
interface Cell {
  address: Term;
  base: Term;
  original: Term;
  value: Term;
}

export class Path {
  registers: Term[];
  /** The steps so far: a constant, and the part that depends on the operands of native routines. */
  steps = 0;
  #nativeSteps: Term;
  nativeCalls = 0;
  /** Set once a guard is certain to fail. The path's code has then ended. */
  isDead = false;
  /** For a meter: the steps by address, how many of `steps` that covers, and the addresses whose highest it wants. */
  #bookings: [address: number, steps: Term][] = [];
  #booked = 0;
  #reached = new Set<Term>();
  #cells: Cell[] = [];
  #known = new Map<Term, Term>();
  /** For a base, the offsets from which on {@link ADDRESS_SLACK} words are known to be plain memory. */
  #checked: [base: Term, offset: number][] = [];

  /** `live` has a bit for each register that may not be zero at the root. */
  constructor(private core: Core, private terms: Terms, private emitter: Emitter, live: number) {
    this.registers = Array.from(
      { length: REGISTER_COUNT },
      (_, index) => (live >> index) & 1 ? terms.register(index) : terms.zero,
    );
    this.#nativeSteps = terms.zero;
  }

  fork(): Path {
    const twin = new Path(this.core, this.terms, this.emitter, 0);
    twin.registers = this.registers.slice();
    twin.steps = this.steps;
    twin.#nativeSteps = this.#nativeSteps;
    twin.nativeCalls = this.nativeCalls;
    twin.#bookings = this.#bookings.slice();
    twin.#booked = this.#booked;
    twin.#reached = new Set(this.#reached);
    twin.#cells = this.#cells.map((cell) => ({ ...cell }));
    twin.#known = new Map(this.#known);
    twin.#checked = this.#checked.slice();
    return twin;
  }

  get cellCount(): number {
    return this.#cells.length;
  }

  /** Books the steps since the last jump at an address among them. */
  book(address: number): void {
    if (this.core.meter && this.steps > this.#booked) {
      this.#bookings.push([address, this.terms.constant(this.steps - this.#booked)]);
    }
    this.#booked = this.steps;
  }

  /** Counts the steps of the routine at an address, which ran natively. */
  addNativeSteps(address: number, steps: Term): void {
    this.#nativeSteps = this.terms.add(this.#nativeSteps, steps);
    this.nativeCalls++;
    if (this.core.meter) this.#bookings.push([address, steps]);
  }

  /** A term, or the constant that it is known to be on this path. */
  resolve(term: Term): Term {
    return this.#known.get(term) ?? term;
  }

  equals(a: Term, b: Term): Condition {
    if (b === this.terms.zero && isComparison(a)) return [a, false];
    return [this.terms.operation(Wasm.eq, a, b), true];
  }

  /** Whether a condition holds, if that is known. */
  decide([comparison, expected]: Condition): boolean | undefined {
    const result = this.resolve(comparison);
    return result.kind === "constant" ? (result.number !== 0) === expected : undefined;
  }

  assume([comparison, expected]: Condition): void {
    this.#learn(comparison, this.terms.constant(Number(expected)));
    const [a, b] = comparison.operands;
    if (expected && comparison.number === Wasm.eq && b.kind === "constant") this.#learn(a, b);
  }

  #learn(term: Term, value: Term): void {
    this.#known.set(term, value);
    for (let index = 0; index < REGISTER_COUNT; index++) {
      if (this.registers[index] === term) this.registers[index] = value;
    }
  }

  require(condition: Condition, reason?: number): void {
    const holds = this.decide(condition);
    if (holds || this.isDead) return;
    if (holds === false) return this.abandon(reason);
    this.emitter.guard(...condition, reason);
    this.assume(condition);
  }

  abandon(reason?: number): void {
    if (!this.isDead) this.emitter.bail(reason);
    this.isDead = true;
  }

  /** Swaps a register with a word of memory. `amongCode` allows `DATA` words between instructions, at some cost. */
  exchange(register: number, through: number, point: Point, amongCode: boolean): void {
    const { terms } = this;
    const address = this.registers[through];
    if (this.core.meter?.register === through) this.#reached.add(address);
    const [base, offset] = terms.split(address);
    let cell = this.#cells.find((cell) => cell.address === address);
    if (!cell) {
      const original = this.#load(address, base, offset, amongCode);
      this.#cells.push(cell = { address, base, original, value: original });
      for (const watched of this.core.watched) this.require(opposite(this.equals(address, terms.constant(watched))));
    }
    // The bet is that different terms are different words. Only a word with a pending change would make it matter.
    for (const other of this.#cells) {
      if (other.base !== base && this.#isChanged(other)) {
        this.require(opposite(this.equals(address, other.address)), point);
      }
    }
    [cell.value, this.registers[register]] = [this.registers[register], this.resolve(cell.value)];
  }

  #load(address: Term, base: Term, offset: number, amongCode: boolean): Term {
    const { terms, core: { size, codeEnd } } = this;
    const below = (term: Term, limit: number): Condition => {
      return [terms.operation(Wasm.ltUnsigned, term, terms.constant(limit)), true];
    };
    let start = this.#checked.find(([known, start]) =>
      known === base && offset >= start && offset < start + ADDRESS_SLACK
    )?.[1];
    if (start === undefined) {
      start = offset;
      if (amongCode) {
        this.require(below(address, size));
        this.require(this.equals(terms.opcode(address), terms.constant(Op.DATA)));
      } else {
        this.require(below(terms.plus(address, -codeEnd), Math.max(0, size - ADDRESS_SLACK + 1 - codeEnd)));
        this.#checked.push([base, offset]);
      }
    }
    return terms.load(terms.times(terms.plus(base, start), 4), offset - start);
  }

  #isChanged({ original, value }: Cell): boolean {
    return this.resolve(value) !== this.resolve(original);
  }

  /** Ends the path at the root of another tree, which counts on the registers outside `live` being zero. */
  commit(target: Point, live: number): void {
    const { terms } = this;
    const changed: [number, Term][] = [];
    for (let index = 0; index < REGISTER_COUNT; index++) {
      const value = this.registers[index];
      const isLive = (live >> index) & 1;
      if (isLive && value !== terms.register(index)) changed.push([index, value]);
      if (!isLive && value !== terms.zero) this.require(this.equals(value, terms.zero));
    }
    if (this.isDead) return;
    this.book(pcOf(target));
    for (const [address, steps] of this.#bookings) this.emitter.book(address, steps);
    for (const address of this.#reached) this.emitter.reach(address);
    const stores = this.#cells.filter((cell) => this.#isChanged(cell))
      .map(({ original, value }): [Term, Term] => [original, this.resolve(value)]);
    this.emitter.commit(changed, stores, terms.plus(this.#nativeSteps, this.steps), target);
  }
}

export function opposite([comparison, expected]: Condition): Condition {
  return [comparison, !expected];
}
