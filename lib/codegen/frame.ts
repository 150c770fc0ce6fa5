// One method's code as it is written, and the registers and stack slots that hold its words.
//
// Nothing may be erased, so all code has the form "compute, act, uncompute", where uncomputing is the inverse of the
// computing code. That also makes running out of registers harmless: computing may push any word to the stack, and
// the inverse brings it back.
import { INSTRUCTIONS, isBranch, Op } from "../pisa/instructions.ts";
import { branch, Instruction, inverse, leap, negate, requireRoomFor, type Test } from "./code.ts";
import type { Contents } from "./contents.ts";
import { PARAMETER_REGISTERS, Register, SPARE_REGISTERS, TEMPORARY_REGISTERS, Word } from "./layout.ts";
import { type Check, type Direction, type Origin, registersOf, witnessesOf } from "./map.ts";

/** A variable or a temporary. It is in its register if it has one, and otherwise in its slot. */
export class Holder {
  register: number | undefined = undefined;
  slot: number | undefined = undefined;
  lastUse = 0;

  constructor(readonly serial: number) {}
}

/** A word of memory: `base + index + offset`. */
export interface Address {
  base: Holder;
  index?: Holder;
  offset: number;
  contents: Contents;
}

/** A word in the header of what a holder refers to. */
export function headerWord(reference: Holder, word: keyof typeof Word): Address {
  return { base: reference, offset: Word[word], contents: word };
}

/** Where a place's value is. */
export type Location = Holder | Address;

/** A point to return to: the code and the placement of holders at that time. */
export interface Mark {
  code: number;
  moves: number;
  depth: number;
}

export class Frame {
  code: Instruction[] = [];
  origin: Origin | undefined;
  /** The first free slot, and the most there have been. */
  depth: number;
  size: number;
  /** A bit for each register that this code, or code that it calls, needs to be zero. */
  touched = 0;
  readonly zero: Holder;
  #occupants: (Holder | undefined)[] = [];
  #moves: { holder: Holder; register?: number; slot?: number }[] = [];
  #clock = 0;
  #spare: number[] = [];
  /** A bit for each register of a fresh holder that no instruction has named yet, and that no jump has passed. */
  #unused = 0;

  /** `wordsElsewhere` counts towards the limit, which is checked as the code grows, before it can use up the memory. */
  constructor(readonly checked: boolean, reservedSlots: number, public wordsElsewhere = 0) {
    this.depth = this.size = reservedSlots;
    this.zero = this.fixed(Register.zero);
  }

  // Instructions

  push(instruction: Instruction): Instruction {
    const { op, a, b, c } = instruction;
    instruction.origin = this.origin;
    if (INSTRUCTIONS[op].effect && this.#unused >> a & 1) instruction.clears = -1;
    this.#unused &= op === Op.SWAPBR || (isBranch(op) && !instruction.isCheck) ? 0 : ~(1 << a | 1 << b | 1 << c);
    requireRoomFor(this.wordsElsewhere + this.code.push(instruction));
    return instruction;
  }

  append(code: Instruction[]): void {
    requireRoomFor(this.wordsElsewhere + this.code.length + code.length);
    for (const instruction of code) this.code.push(instruction);
    if (code.length > 0) this.#unused = 0;
  }

  /** Drops the code from an index on, but still counts it towards the limit. */
  discard(start: number): void {
    this.wordsElsewhere += this.code.length - start;
    this.code.length = start;
  }

  emit(op: Op, a: number, b = 0, c = 0): Instruction {
    return this.push(new Instruction(op, a, b, c));
  }

  immediate(op: Op, a: number, k: number, b = 0): void {
    if (k !== 0 || (op !== Op.ADDI && op !== Op.XORI)) this.push(new Instruction(op, a, b, 0, k | 0));
  }

  addAddress(register: number, word: Instruction, sign = 1): void {
    this.push(new Instruction(Op.ADDI, register, 0, 0, sign)).target = word;
  }

  /** Stops the machine unless the test holds. */
  require(test: Test, check: Check, failsOnly?: Direction): void {
    if (!this.checked && check.kind !== "out-of-memory") return;
    this.push(branch(negate(test))).note = { check, witnesses: registersOf(witnessesOf(check)), failsOnly };
  }

  /** Runs code only if a test holds, which that code must leave true. Temporaries that it makes are otherwise zero. */
  when(test: Test, body: () => void): void {
    const [skip, landing] = leap(branch(negate(test)), branch(negate(test)));
    const before = this.#occupants.slice();
    const firstNew = this.#clock + 1;
    const unused = this.#unused;
    this.push(skip);
    this.#unused = unused;
    body();
    this.#restore(before, firstNew);
    this.push(landing);
  }

  /** Both paths must leave the older holders in the same places. */
  #restore(before: (Holder | undefined)[], firstNew: number): void {
    for (const [register, holder] of this.#occupants.entries()) {
      if (holder && holder.serial < firstNew && before[register] !== holder) this.spill(holder);
    }
    for (const [register, holder] of before.entries()) if (holder) this.moveTo(holder, register);
  }

  // Compute, act, uncompute

  within<Result>(compute: () => Result, act: (result: Result) => void): void {
    const start = this.mark();
    const result = compute();
    const end = this.mark();
    act(result);
    this.uncompute(start, end);
  }

  mark(): Mark {
    return { code: this.code.length, moves: this.#moves.length, depth: this.depth };
  }

  /** Emits the inverse of the code between two marks. What came after them must have left no trace. */
  uncompute(start: Mark, end: Mark, undoing: Instruction[] = inverse(this.code.slice(start.code, end.code))): void {
    if (this.#moves.length !== end.moves) throw new Error("an action moved a holder without moving it back");
    this.append(undoing);
    this.#rollBack(start);
  }

  /** Generates code without emitting it, for the caller to place and undo. */
  capture<Result>(compute: () => Result): { result: Result; code: Instruction[] } {
    const start = this.mark();
    this.#unused = 0;
    const result = compute();
    this.#rollBack(start);
    return { result, code: this.code.splice(start.code) };
  }

  /** Like {@link capture}, but the same steps will afterwards choose the same registers again. */
  rehearse(compute: () => void): Instruction[] {
    const uses = this.holdersInRegisters().map((holder): [Holder, number] => [holder, holder.lastUse]);
    const { code } = this.capture(compute);
    for (const [holder, lastUse] of uses) holder.lastUse = lastUse;
    return code;
  }

  #rollBack({ moves, depth }: Mark): void {
    while (this.#moves.length > moves) {
      const { holder, register, slot } = this.#moves.pop()!;
      this.#put(holder, register, slot);
    }
    this.depth = depth;
  }

  // Holders

  /** A register outside the allocator's pool, as a holder. */
  fixed(register: number): Holder {
    const holder = new Holder(0);
    holder.register = register;
    return holder;
  }

  /** A new holder of zero, in the first free one of the preferred registers, or in any. */
  fresh(preferred: number[] = []): Holder {
    const register = preferred.find((register) => !this.#occupants[register]) ?? this.#freeRegister();
    this.#unused |= 1 << register;
    return this.given(register);
  }

  /** A new holder of what a caller has put into a register. */
  given(register: number): Holder {
    const holder = new Holder(++this.#clock);
    this.#move(holder, register, undefined);
    return holder;
  }

  /** A new holder in a slot: a zero on top of the frame, or an argument below it. */
  freshInSlot(slot: number = this.newSlot()): Holder {
    const holder = new Holder(++this.#clock);
    this.#move(holder, undefined, slot);
    return holder;
  }

  newSlot(): number {
    this.size = Math.max(this.size, ++this.depth);
    return this.depth - 1;
  }

  /** Brings a holder into a register. It stays there while the few others of one instruction are fetched. */
  register(holder: Holder): number {
    if (holder.register === undefined) this.moveTo(holder, this.#freeRegister());
    holder.lastUse = ++this.#clock;
    return holder.register!;
  }

  registers(...holders: Holder[]): number[] {
    return holders.map((holder) => this.register(holder));
  }

  /** Has the holders in registers while an action runs. */
  using(holders: Holder[], act: (registers: number[]) => void): void {
    this.within(() => this.registers(...holders), act);
  }

  holdersInRegisters(): Holder[] {
    return this.#occupants.filter((holder) => holder !== undefined);
  }

  /** A bit for each register that is in use around a call of a method. */
  occupied(): number {
    const lasting = 1 << Register.stack | 1 << Register.room | 1 << Register.reversed;
    return this.#occupants.reduce((all, holder, register) => holder ? all | 1 << register : all, lasting);
  }

  /** Lets code that calls no routine use the spare registers too. */
  withSpareRegisters<Result>(emit: () => Result): Result {
    this.#spare = SPARE_REGISTERS;
    const result = emit();
    this.#spare = [];
    return result;
  }

  freeRegisters(): number {
    return TEMPORARY_REGISTERS.length + this.#spare.length - this.holdersInRegisters().length;
  }

  /** Moves a holder to the stack: to its own slot, or to the given one. Returns the slot. */
  spill(holder: Holder, slot: number = holder.slot ?? this.newSlot()): number {
    if (holder.register === undefined && holder.slot === slot) return slot;
    this.exchangeAt(this.register(holder), Register.stack, slot, "slot").clears = 1;
    this.#move(holder, undefined, slot);
    return slot;
  }

  moveTo(holder: Holder, register: number): void {
    const occupant = this.#occupants[register];
    if (occupant === holder) return;
    if (occupant) this.spill(occupant);
    if (holder.register === undefined) this.exchangeAt(register, Register.stack, holder.slot!, "slot").clears = -1;
    else this.transfer(register, holder.register);
    this.#move(holder, register, holder.slot);
  }

  /** Vacates a holder's register, for one that is no parameter's if any is free. */
  stepAside(holder: Holder): void {
    const free = TEMPORARY_REGISTERS.find((register) =>
      !this.#occupants[register] && !PARAMETER_REGISTERS.includes(register)
    );
    if (free === undefined) this.spill(holder);
    else this.moveTo(holder, free);
  }

  #freeRegister(): number {
    const isFree = (register: number): boolean => !this.#occupants[register];
    const free = TEMPORARY_REGISTERS.find(isFree) ?? this.#spare.find(isFree);
    if (free !== undefined) return free;
    const victim = this.holdersInRegisters().reduce((a, b) => a.lastUse <= b.lastUse ? a : b);
    const register = victim.register!;
    this.spill(victim);
    return register;
  }

  #move(holder: Holder, register?: number, slot?: number): void {
    this.#moves.push({ holder, register: holder.register, slot: holder.slot });
    this.#put(holder, register, slot);
    holder.lastUse = ++this.#clock;
    if (register !== undefined) this.touched |= 1 << register;
  }

  #put(holder: Holder, register?: number, slot?: number): void {
    if (holder.register !== undefined) {
      this.#occupants[holder.register] = undefined;
      this.#unused &= ~(1 << holder.register);
    }
    if (register !== undefined) this.#occupants[register] = holder;
    holder.register = register;
    holder.slot = slot;
  }

  // Moving words

  /** Moves a word into a register that is zero, and leaves zero behind. */
  transfer(to: number, from: number): void {
    this.emit(Op.XOR, to, from);
    this.emit(Op.XOR, from, to);
  }

  exchangeAt(register: number, base: number, offset: number, contents?: Contents): Instruction {
    this.immediate(Op.ADDI, base, offset);
    const exchange = this.emit(Op.EXCH, register, base);
    exchange.contents = contents;
    this.immediate(Op.ADDI, base, -offset);
    return exchange;
  }

  /** Swaps a holder's word with the one at a location. */
  exchange(holder: Holder, location: Location): void {
    if (location instanceof Holder) {
      return this.using([holder, location], ([a, b]) => {
        this.transfer(a, b);
        this.emit(Op.XOR, a, b);
      });
    }
    this.using([holder, location.base, location.index ?? this.zero], ([register, base, index]) => {
      if (location.index) this.emit(Op.ADD, base, index);
      this.exchangeAt(register, base, location.offset, location.contents);
      if (location.index) this.emit(Op.SUB, base, index);
    });
  }

  /** Takes a word out of memory, which holds zero meanwhile. A holder is simply itself. */
  borrow(location: Location, preferred?: number[]): Holder {
    if (location instanceof Holder) return location;
    const holder = this.fresh(preferred);
    this.exchange(holder, location);
    return holder;
  }

  /** Has a location's word in a register while an action runs. */
  updating(location: Location, act: (register: number, holder: Holder) => void): void {
    this.within(() => {
      const holder = this.borrow(location);
      this.register(holder);
      return holder;
    }, (holder) => act(holder.register!, holder));
  }

  /** Reads a word and leaves it in its place. */
  copyOf(location: Location): Holder {
    const copy = this.fresh();
    this.updating(location, (_, holder) => this.using([copy, holder], ([to, from]) => this.emit(Op.XOR, to, from)));
    return copy;
  }
}

export function isZero(register: number): Test {
  return equal(register, Register.zero);
}

export function isNonZero(register: number): Test {
  return negate(isZero(register));
}

export function equal(a: number, b: number): Test {
  return { op: Op.BEQ, a, b };
}

/** A test of one register's sign, by the branch that would be taken. */
export function sign(op: Op, register: number): Test {
  return { op, a: register, b: Register.zero };
}
