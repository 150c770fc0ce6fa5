// The made-up state along one path through a procedure. Sums and xors are real, and all other results are hashes.
import type { Image } from "../../pisa/image.ts";
import { INSTRUCTIONS, Op, REGISTER_COUNT } from "../../pisa/instructions.ts";
import { ROUTINE_REGISTERS } from "../../pisa/routines.ts";

/** By custom this register points at the stack, whose words from there upwards are zero. */
export const STACK_REGISTER = 1;
const FRAME_WORDS = 2 ** 20;
/** Past this many, the oldest changes to the heap are forgotten, which keeps a fork cheap. */
const MAX_WORDS = 48;
const MAX_RECALLED = 40;

/** A hash of two words. It is odd, and so never zero. */
export function mix(a: number, b: number): number {
  const word = Math.imul(a ^ a >>> 15, 0x2c1b3c6d) + Math.imul(b ^ b >>> 13, 0x297a2d39) + 0x68e31da4;
  return Math.imul(word ^ word >>> 16, 0x45d9f3b) | 1;
}

interface Decision {
  test: number;
  isTaken: boolean;
  earlier?: Decision;
}

export class Rehearsal {
  /** The registers that are not zero, and those that differ from the start, as bits. */
  nonZero = 0;
  changed = 0;
  /** The same as `nonZero` for the first stack slots, where a register may be waiting. */
  slots = 0;
  isInAllocator = false;
  /** Each register's word; then, for each, a word that a comparison has shown to stand for zero in it. */
  #words: Int32Array = new Int32Array(2 * REGISTER_COUNT);
  #memory = new Map<number, number>();
  #decisions?: Decision;
  /** Whether the address of a stack slot has been taken, so that a callee may change the slot. */
  #sharesStack = false;

  /** `values` gathers every word that any path has computed. */
  private constructor(private first: Int32Array, private values: Set<number>) {}

  static from(inputs: number, values: Set<number>): Rehearsal {
    const state = new Rehearsal(new Int32Array(REGISTER_COUNT), values);
    for (let register = 0; register < REGISTER_COUNT; register++) {
      if (inputs >> register & 1) state.#words[register] = state.first[register] = mix(register, 0);
    }
    state.nonZero = inputs;
    return state;
  }

  copy(): Rehearsal {
    const twin = new Rehearsal(this.first, this.values);
    twin.nonZero = this.nonZero;
    twin.changed = this.changed;
    twin.slots = this.slots;
    twin.isInAllocator = this.isInAllocator;
    twin.#words.set(this.#words);
    twin.#memory = new Map(this.#memory);
    twin.#decisions = this.#decisions;
    twin.#sharesStack = this.#sharesStack;
    return twin;
  }

  /** Runs an instruction that is no branch. */
  step(image: Image, pc: number, dir: number): void {
    const words = this.#words;
    const op: Op = image.op[pc];
    const a = image.a[pc];
    const old = words[a];
    const b = words[image.b[pc]];
    const k = image.k[pc];
    let added = 0;
    let flipped = 0;
    if (op === Op.EXCH) return this.#exchange(a, b, image.b[pc] === ROUTINE_REGISTERS[0]);
    else if (op === Op.ADDI) added = dir * k;
    else if (op === Op.ADD) added = dir * b;
    else if (op === Op.SUB) added = -dir * b;
    else if (op === Op.XOR) flipped = old - b === words[a + REGISTER_COUNT] ? old : b;
    else if (op === Op.XORI) flipped = k;
    else if (op === Op.NEG) return this.negate(a);
    else if (op === Op.SHOW) return;
    else if (op === Op.EMIT) return this.#set(a, 0);
    else if (INSTRUCTIONS[op].effect === "xor") flipped = mix(mix(b, op), words[image.c[pc]] + k | 0);
    else {
      const amount = (op === Op.RL || op === Op.RLV ? dir : -dir) * (op === Op.RL || op === Op.RR ? k : b) & 31;
      return this.#set(a, old << amount | old >>> -amount);
    }
    if (image.b[pc] === STACK_REGISTER) this.#sharesStack = true;
    const result = (old + added | 0) ^ flipped;
    // A word that stands for zero is either uncomputed, back to a word seen before, or built upon.
    if (old !== 0 && !(this.nonZero >> a & 1) && result !== 0 && !this.values.has(result)) {
      words[a + REGISTER_COUNT] = 0;
      return this.#set(a, (added | 0) ^ flipped);
    }
    this.#set(a, result);
  }

  negate(register: number): void {
    this.#set(register, -this.#words[register] | 0);
  }

  /** Learns from a conditional branch that was taken or not. */
  pass({ op, a, b }: Image, pc: number, isTaken: boolean, remembers = false): void {
    const words = this.#words;
    if (remembers) {
      this.#decisions = { test: mix(mix(words[a[pc]], op[pc]), words[b[pc]]), isTaken, earlier: this.#decisions };
    }
    if (op[pc] !== (isTaken ? Op.BEQ : Op.BNE)) return;
    const difference = words[a[pc]] - words[b[pc]] | 0;
    this.#takeForZero(a[pc], difference);
    this.#takeForZero(b[pc], -difference | 0);
  }

  /** Whether a branch is taken, if it compares a word with itself, as at the top of a loop that starts. */
  decide({ op, a, b }: Image, pc: number): boolean | undefined {
    const [left, right] = [a[pc], b[pc]].map((register) => this.nonZero >> register & 1 ? this.#words[register] : 0);
    return left !== right ? undefined : op[pc] === Op.BEQ ? true : op[pc] === Op.BNE ? false : undefined;
  }

  /** How a branch with the same test went before. */
  recall({ op, a, b }: Image, pc: number): boolean | undefined {
    const test = mix(mix(this.#words[a[pc]], op[pc]), this.#words[b[pc]]);
    let decision = this.#decisions;
    for (let age = 0; decision && age < MAX_RECALLED; age++, decision = decision.earlier) {
      if (decision.test === test) return decision.isTaken;
    }
    return undefined;
  }

  digest(seed: number, registers: number): number {
    for (let rest = registers & this.nonZero; rest !== 0; rest &= rest - 1) {
      seed = mix(seed, this.#words[31 - Math.clz32(rest & -rest)]);
    }
    return seed;
  }

  /** A callee adds something to some registers, and to the stack slots whose address it may have. */
  call(changes: number, digest: number, dir: number): void {
    const words = this.#words;
    for (let rest = changes; rest !== 0; rest &= rest - 1) {
      const register = 31 - Math.clz32(rest & -rest);
      const old = this.nonZero >> register & 1 ? words[register] : 0;
      this.#set(register, old + dir * mix(digest, register) | 0);
    }
    if (!this.#sharesStack) return;
    for (const word of [...words.subarray(STACK_REGISTER + 1, REGISTER_COUNT), ...this.#memory.values()]) {
      if (this.#isOnStack(word) && !this.#memory.has(word)) this.#memory.set(word, mix(word, digest));
    }
  }

  clear(registers: number): void {
    for (let rest = registers; rest !== 0; rest &= rest - 1) this.#set(31 - Math.clz32(rest & -rest), 0);
  }

  #takeForZero(register: number, word: number): void {
    if (word === 0 || !(this.nonZero >> register & 1)) return;
    this.#words[register + REGISTER_COUNT] = word;
    this.#set(register, this.#words[register]);
  }

  #isOnStack(address: number): boolean {
    return address - this.first[STACK_REGISTER] >>> 0 < FRAME_WORDS && this.first[STACK_REGISTER] !== 0;
  }

  /** The zeros in a new block are not remembered, since the methods that fill it are not followed. */
  #exchange(register: number, address: number, isBlock: boolean): void {
    const memory = this.#memory;
    const isOnStack = this.#isOnStack(address);
    const original = isOnStack ? 0 : mix(address, 2);
    const word = memory.get(address) ?? original;
    const stored = isOnStack && !(this.nonZero >> register & 1) ? 0 : this.#words[register];
    if (isOnStack) {
      const slot = 1 << address - this.first[STACK_REGISTER];
      this.slots = stored === 0 ? this.slots & ~slot : this.slots | slot;
    }
    if (stored === original || isBlock) memory.delete(address);
    else memory.set(address, stored);
    if (memory.size > MAX_WORDS) {
      const oldest = [...memory.keys()].find((address) => !this.#isOnStack(address));
      if (oldest !== undefined) memory.delete(oldest);
    }
    this.#set(register, word);
  }

  #set(register: number, word: number): void {
    const words = this.#words;
    const bit = 1 << register;
    words[register] = word;
    if (word !== 0) this.values.add(word);
    else if (!(this.nonZero & bit)) words[register + REGISTER_COUNT] = 0;
    const isZero = word === 0 || word === words[register + REGISTER_COUNT];
    this.nonZero = isZero ? this.nonZero & ~bit : this.nonZero | bit;
    const first = this.first[register];
    this.changed = word === first || (isZero && first === 0) ? this.changed & ~bit : this.changed | bit;
  }
}
