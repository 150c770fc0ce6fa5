// The symbolic state along one path through a tree. Nothing is written until the path's end, so a failed guard can
// simply leave: the interpreter then takes over at the tree's root, and meets the fault or the surprise by itself.
import { STACK_BITS } from "../../pisa/image.ts";
import { Op, REGISTER_COUNT } from "../../pisa/instructions.ts";
import type { Core, Point } from "../core.ts";
import { ADDRESS_SLACK } from "../memory.ts";
import { Wasm } from "./binary.ts";
import type { Effects, Emitter } from "./emitter.ts";
import { isComparison, isInequality, type Term, type Terms } from "./terms.ts";

/** A comparison, or its opposite. */
export type Condition = [comparison: Term, expected: boolean];

/** A word of memory that the path has exchanged. */
interface Cell {
  address: Term;
  /** The bits that the hints give it, or all. */
  contents: number;
  original: Term;
  value: Term;
  /** The path's steps when the value last changed. */
  changedAt: number;
}

/** What the paths of one tree share. */
export interface Setting {
  core: Core;
  terms: Terms;
  emitter: Emitter;
  /** Whether an address may lie before the last instruction. */
  usesLowWords: boolean;
  /** The registers at the root. */
  first: Term[];
}

export class Path {
  registers: Term[];
  steps = 0;
  /** The steps of native routines, which depend on their operands, and the number of those calls. */
  nativeSteps: Term;
  nativeCalls = 0;
  /** Set once a guard is certain to fail. The path's code has then ended. */
  isDead = false;
  hasJoined = false;
  /** The most operands and the greatest depth that a result has had, and the forks that the path is inside. */
  widest = 0;
  deepest = 0;
  forks = 0;
  /** The last quiet point, and the steps that led there. */
  quiet?: { point: Point; steps: number };
  /** The calls that it has followed into their leaves, and that have not come back; the innermost first. */
  calls: Point[] = [];
  log: Effects["log"] = [];
  /** For a meter: the addresses of the steps that are not in the log yet. */
  unbooked: number[] = [];
  #cells: Cell[] = [];
  #known = new Map<Term, Term>();
  /** For a base, the offsets from which on {@link ADDRESS_SLACK} words are known to be plain memory. */
  #checked: [base: Term, offset: number][] = [];

  constructor(private setting: Setting) {
    this.registers = setting.first.slice();
    this.nativeSteps = setting.terms.zero;
  }

  fork(): Path {
    const twin = Object.assign(new Path(this.setting), this);
    twin.registers = this.registers.slice();
    twin.log = this.log.slice();
    twin.unbooked = this.unbooked.slice();
    twin.#cells = this.#cells.map((cell) => ({ ...cell }));
    twin.#known = new Map(this.#known);
    twin.#checked = this.#checked.slice();
    return twin;
  }

  get cellCount(): number {
    return this.#cells.length;
  }

  /** A term, or the constant that it is known to be on this path. */
  resolve(term: Term): Term {
    return this.#known.get(term) ?? term;
  }

  equals(a: Term, b: Term): Condition {
    const { terms } = this.setting;
    if (b === terms.zero && a.kind !== "constant") {
      if (isComparison(a)) return [a, false];
      if (isInequality(a) && a.number === 0) return this.equals(a.operands[0].operands[0], a.operands[0].operands[1]);
      // PISA negates a flag as `1 - flag`.
      const flag = a.offset === 1 && a.factors[0] === -1 ? terms.add(terms.constant(1), a, -1) : undefined;
      if (flag && (isComparison(flag) || (isInequality(flag) && flag.number === 0))) {
        return opposite(this.equals(flag, b));
      }
    }
    return [terms.operation(Wasm.eq, a, b), true];
  }

  /** Whether a condition holds, if that is known. */
  decide(condition: Condition): boolean | undefined {
    const result = this.resolve(condition[0]);
    return result.kind === "constant" ? (result.number !== 0) === condition[1] : undefined;
  }

  assume([comparison, expected]: Condition): void {
    this.#learn(comparison, this.setting.terms.constant(Number(expected)));
    const { operands } = comparison;
    if (expected && comparison.number === Wasm.eq && operands[1].kind === "constant") {
      this.#learn(operands[0], operands[1]);
    }
  }

  #learn(term: Term, value: Term): void {
    const { registers } = this;
    this.#known.set(term, value);
    for (let index = registers.indexOf(term); index >= 0; index = registers.indexOf(term)) registers[index] = value;
  }

  require(condition: Condition): void {
    const holds = this.decide(condition);
    if (holds || this.isDead) return;
    if (holds === false) return this.abandon();
    this.setting.emitter.guard(condition[0], condition[1]);
    this.assume(condition);
  }

  /** Requires what only wild code breaks. Code that comes with hints is not wild. */
  requireOfWildCode(condition: Condition): void {
    if (!this.setting.core.hints || this.decide(condition) !== undefined) this.require(condition);
    else this.assume(condition);
  }

  abandon(): void {
    if (!this.isDead) this.setting.emitter.bail();
    this.isDead = true;
  }

  /** The words with a change pending that the `EXCH` at `pc` may name by another route. */
  rivalsOf(pc: number): Cell[] {
    const { image, hints } = this.setting.core;
    const rivals: Cell[] = [];
    const address = this.registers[image.b[pc]];
    const contents = hints?.contents[pc] || -1;
    for (let index = 0; index < this.#cells.length; index++) {
      const cell = this.#cells[index];
      if (cell.value === cell.original || cell.address === address || !(cell.contents & contents)) continue;
      if (cell.address.base === address.base || !this.#isChanged(cell)) continue;
      if (this.decide(this.equals(address, cell.address)) !== false) rivals.push(cell);
    }
    return rivals;
  }

  /** Passes into a leaf or back, where the hints name the stack's words differently. */
  changeFrames(calls: Point[]): void {
    this.calls = calls;
    const stack = STACK_BITS.own | STACK_BITS.callers;
    for (const cell of this.#cells) if (cell.contents & stack) cell.contents |= stack;
  }

  /** Swaps a register with a word of memory, and bets that none of the rivals is that word. */
  exchange(pc: number, rivals: Cell[]): void {
    const { terms, core: { image, watched, hints } } = this.setting;
    const contents = hints?.contents[pc] || -1;
    if (contents === -1) { for (const cell of this.#cells) cell.contents = contents; }
    const address = this.registers[image.b[pc]];
    let cell = this.#cells.find((cell) => cell.address === address);
    if (!cell) {
      const original = this.#load(address);
      this.#cells.push(cell = { address, contents, original, value: original, changedAt: 0 });
      for (const word of watched) this.require(opposite(this.equals(address, terms.constant(word))));
    }
    for (const rival of rivals) this.require(opposite(this.equals(address, rival.address)));
    const word = this.resolve(cell.value);
    if (!this.#isChanged(cell)) cell.changedAt = this.steps;
    cell.value = this.registers[image.a[pc]];
    this.registers[image.a[pc]] = word;
  }

  #load(address: Term): Term {
    const { base, offset } = address;
    const { terms, usesLowWords, core: { below, size, codeEnd, hints, memory: { origin } } } = this.setting;
    const isBelow = (term: Term, limit: number): Condition => {
      return [terms.operation(Wasm.ltUnsigned, term, terms.constant(limit)), true];
    };
    if (usesLowWords) {
      this.require(isBelow(terms.plus(address, below), below + size));
      this.require(this.equals(terms.opcode(address), terms.constant(Op.DATA)));
    } else if (
      !hints && !this.#checked.some(([known, start]) => known === base && offset - start >>> 0 < ADDRESS_SLACK)
    ) {
      this.require(isBelow(terms.plus(address, -codeEnd), Math.max(0, size - ADDRESS_SLACK + 1 - codeEnd)));
      this.#checked.push([base, offset]);
    }
    return terms.load(terms.plus(address, origin));
  }

  #isChanged({ original, value }: Cell): boolean {
    return value !== original && this.resolve(value) !== this.resolve(original);
  }

  /** Bets that these registers are zero. */
  requireZeros(registers: number, isVouched = false): void {
    const { zero } = this.setting.terms;
    for (let rest = registers; rest !== 0; rest &= rest - 1) {
      const index = 31 - Math.clz32(rest & -rest);
      if (this.registers[index] === zero) continue;
      if (isVouched) this.requireOfWildCode(this.equals(this.registers[index], zero));
      else this.require(this.equals(this.registers[index], zero));
      this.registers[index] = zero;
    }
  }

  /** Takes a hint's word for it. Whatever the registers seemed to hold then need not be computed. */
  trustZeros(registers: number): void {
    this.requireZeros(registers, true);
  }

  /** All that the path would need if it ended now. */
  pending(): Term[] {
    return [
      ...this.registers,
      ...this.#cells.map(({ value }) => value),
      ...this.log.map(([, word]) => word),
      this.nativeSteps,
    ];
  }

  /** A bit for each register that may differ from what it was at the root. */
  changedRegisters(): number {
    const { first } = this.setting;
    let changed = 0;
    for (let index = 0; index < REGISTER_COUNT; index++) {
      const value = this.registers[index];
      if (value !== first[index] && value !== this.resolve(first[index])) changed |= 1 << index;
    }
    return changed;
  }

  effects(): Effects {
    const { terms } = this.setting;
    const registers: Effects["registers"] = [];
    for (let rest = this.changedRegisters(); rest !== 0; rest &= rest - 1) {
      const index = 31 - Math.clz32(rest & -rest);
      registers.push([index, this.registers[index]]);
    }
    const stores = this.#cells.filter((cell) => this.#isChanged(cell))
      .map(({ original, value }): [Term, Term] => [original, this.resolve(value)]);
    return { registers, stores, log: this.log, steps: terms.plus(this.nativeSteps, this.steps) };
  }
}

export function opposite(condition: Condition): Condition {
  return [condition[0], !condition[1]];
}
