// Instructions before they have addresses, and how to turn a run of them around.
import { grouped, Refusal } from "../diagnostics/diagnostic.ts";
import { LIMITS } from "../diagnostics/limits.ts";
import type { Cells } from "../optimise/effects.ts";
import { INSTRUCTIONS, isBranch, Op } from "../pisa/instructions.ts";
import type { Contents } from "./contents.ts";
import type { Allocation, Check, Direction, Origin, Stop } from "./map.ts";

export class Instruction {
  /** A branch's partner or callee. For `ADDI` and `DATA`, the word whose address, times `k`, is the immediate. */
  target: Instruction | undefined = undefined;
  origin: Origin | undefined = undefined;
  note: Note | undefined = undefined;
  /** For an `EXCH`, unless it is the allocator's or may name any word. */
  contents: Contents | undefined = undefined;
  /** The direction in which it leaves its first register zero, if that is known. */
  clears: Direction | 0 = 0;
  /** Given by the assembler. */
  address = -1;

  constructor(public op: Op, public a = 0, public b = 0, public c = 0, public k = 0) {}

  /** A conditional branch without a target is a check: the assembler aims it at a `DATA` word. */
  get isCheck(): boolean {
    return !this.target && INSTRUCTIONS[this.op].opposite !== undefined;
  }

  copy(): Instruction {
    const twin = new Instruction(this.op, this.a, this.b, this.c, this.k);
    twin.target = this.target;
    twin.origin = this.origin;
    twin.note = this.note;
    twin.contents = this.contents;
    twin.clears = this.clears;
    return twin;
  }
}

export interface Note {
  check?: Check;
  /** A bit for each register that the check's report reads. */
  witnesses?: number;
  /** The only direction in which the check can fail, or the jump start. In the other, a twin has just passed or jumped. */
  failsOnly?: Direction;
  /** This is part of the check of a fact, and does nothing else. */
  settles?: { fact: number; dependsOn: Cells };
  /** This is only a mark that some cells change here. */
  changes?: Cells;
  /** For a call or an entry: a bit for each register that the method has in use there. */
  occupied?: number;
  call?: { direction: Direction; origin?: Origin };
  allocation?: Allocation;
  /** An instruction with a stop is only a marker, and takes no word. */
  stop?: Stop;
  name?: string;
}

/** The condition of a branch: it holds when `op` on the registers would be taken. */
export interface Test {
  op: Op;
  a: number;
  b: number;
}

export function negate(test: Test): Test {
  return { ...test, op: INSTRUCTIONS[test.op].opposite! };
}

export function branch(test?: Test): Instruction {
  return test ? new Instruction(test.op, test.a, test.b) : new Instruction(Op.BRA);
}

/** Two branches that name each other: a jump, and the landing that brings `BR` back to 0. */
export function pair(first: Instruction, second: Instruction): [Instruction, Instruction] {
  first.target = second;
  second.target = first;
  return [first, second];
}

/** A {@link pair} of which, running forwards, only the first ever jumps. */
export function leap(from: Instruction, to: Instruction): [Instruction, Instruction] {
  from.note = { failsOnly: 1 };
  to.note = { failsOnly: -1 };
  return pair(from, to);
}

export function data(value: number, name?: string): Instruction {
  const word = new Instruction(Op.DATA, 0, 0, 0, value);
  word.note = name === undefined ? undefined : { name };
  return word;
}

export function requireRoomFor(words: number): void {
  if (words <= LIMITS.codeWords) return;
  throw new Refusal({
    code: "too-large",
    message: `the program compiles to more than ${grouped(LIMITS.codeWords)} words`,
  });
}

/** Whether two runs of code do the same, whatever their notes say. */
export function isSameCode(one: Instruction[], other: Instruction[]): boolean {
  return one.length === other.length && one.every(({ op, a, b, c, k }, index) => {
    const twin = other[index];
    return op === twin.op && a === twin.a && b === twin.b && c === twin.c && k === twin.k;
  });
}

/** The same code again, with branches of its own. */
export function duplicate(code: Instruction[]): Instruction[] {
  return rewritten(code, () => {});
}

/** The code that undoes `code`. Inside it, a branch to the outside is the call of a routine. */
export function inverse(code: Instruction[]): Instruction[] {
  return rewritten(code, (twin, leaves) => {
    if (leaves) twin.op = twin.op === Op.BRA ? Op.RBRA : Op.BRA;
    else if (twin.op === Op.ADDI) twin.k = -twin.k | 0;
    else twin.op = INSTRUCTIONS[twin.op].inverse ?? twin.op;
    if (twin.clears) twin.clears = -twin.clears as Direction;
    if (twin.note?.failsOnly) twin.note = { ...twin.note, failsOnly: -twin.note.failsOnly as Direction };
    const allocation = twin.note?.allocation;
    if (allocation) {
      twin.note = { ...twin.note, allocation: { ...allocation, direction: allocation.direction > 0 ? -1 : 1 } };
    }
  }).reverse();
}

function rewritten(code: Instruction[], adjust: (twin: Instruction, leaves: boolean) => void): Instruction[] {
  const twins = code.map((instruction) => instruction.copy());
  let branches: Map<Instruction, Instruction> | undefined;
  code.forEach((instruction, index) => {
    if (instruction.target && isBranch(instruction.op)) (branches ??= new Map()).set(instruction, twins[index]);
  });
  for (const twin of twins) {
    const partner = twin.target && branches?.get(twin.target);
    adjust(twin, !partner && twin.target !== undefined && isBranch(twin.op));
    if (partner) twin.target = partner;
  }
  return twins;
}
