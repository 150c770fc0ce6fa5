// The first tier, and the definition of what each instruction does. It alone reports errors.
//
// V8 throws an optimised function away when it first reaches a line that had not run before. So the loop has few lines
// that run seldom, and leaves the seldom instructions to other functions.
import { INSTRUCTIONS, Op } from "../pisa/instructions.ts";
import { type Core, Flag, type Halt, nonZeroMask } from "./core.ts";
import { PAGE_BITS } from "./memory.ts";
import type { Profile } from "./profile.ts";

export interface Stretch {
  /** `entry` means that translated code can take over. */
  halt: Halt | "entry";
  steps: number;
}

/** For each branch, whether it is taken when its first operand is less than, equal to or greater than its second or 0. */
const [LESS, EQUAL, GREATER] = [1, 2, 4];
const TAKEN: Partial<Record<Op, number>> = {
  [Op.BEQ]: EQUAL,
  [Op.BNE]: LESS | GREATER,
  [Op.BGEZ]: GREATER | EQUAL,
  [Op.BGTZ]: GREATER,
  [Op.BLEZ]: LESS | EQUAL,
  [Op.BLTZ]: LESS,
  [Op.BRA]: LESS | EQUAL | GREATER,
  [Op.RBRA]: LESS | EQUAL | GREATER,
};
const TAKEN_BY_OP = Uint8Array.from(Object.keys(INSTRUCTIONS), (op) => TAKEN[Number(op) as Op] ?? 0);

/** Runs at most `budget` steps, which is below 2^30. `resumes` says that a breakpoint right here has been reported. */
export function interpret(core: Core, budget: number, resumes: boolean, profile?: Profile): Stretch {
  const { registers: r, memory: { cells, origin, dirty }, flags, size, codeEnd, watched, image, meter } = core;
  const { op: ops, a: as, b: bs, c: cs, k: ks, size: codeSize } = image;
  const seen = profile?.nonZero;
  const jumped = profile?.jumped;
  const isObserved = meter !== undefined || watched.length > 0;
  let { pc, br, dir } = core;
  let halt: Stretch["halt"] | undefined;
  let steps = 0;
  let nonZero = nonZeroMask(r);

  for (; halt === undefined; steps++) {
    if (pc < 0 || pc >= codeSize) {
      halt = "no-instruction";
      break;
    }
    const point = 2 * pc + (dir >>> 31);
    const flag = flags[point];
    const isLanding = br !== 0;
    if (flag !== 0 || steps === budget) {
      halt = haltBefore(core, flag, isLanding, steps === 0, resumes, steps === budget);
      if (halt !== undefined) break;
    }
    if (seen !== undefined && !isLanding) seen[point + 1 >> 1] |= nonZero;

    const op: Op = ops[pc];
    const register = as[pc];
    const b = r[bs[pc]];
    const k = ks[pc];
    const taken = TAKEN_BY_OP[op];
    const arrivingBr = br;
    let a = r[register];
    if (taken !== 0) {
      const other = op <= (26 satisfies Op.BNE) ? b : 0;
      if ((taken & (a < other ? LESS : a > other ? GREATER : EQUAL)) !== 0) br = br + k | 0;
      dir ^= op === (32 satisfies Op.RBRA) ? -2 : 0;
    } else if (op === (4 satisfies Op.ADDI)) a = a + Math.imul(dir, k) | 0;
    else if (op === (3 satisfies Op.XOR)) a ^= b;
    else if (op === (24 satisfies Op.EXCH)) {
      if ((b < codeEnd || b >= size) && !isLowWord(core, b, profile)) {
        halt = "bad-address";
        break;
      }
      const word = cells[origin + b];
      cells[origin + b] = a;
      dirty[origin + b >> PAGE_BITS] = 1;
      a = word;
    } else if (op === (33 satisfies Op.SWAPBR)) {
      br = Math.imul(a, dir);
      a = Math.imul(arrivingBr, dir);
    } else if (op !== (0 satisfies Op.DATA) && (op < (34 satisfies Op.START) || op > (37 satisfies Op.EMIT))) {
      a = compute(op, a, b, r[cs[pc]], k, dir);
    } else {
      halt = haltAt(core, op, dir) ?? print(core, op, a, dir);
      if (halt !== undefined) break;
      if (op === (37 satisfies Op.EMIT)) a = 0;
    }
    r[register] = a;

    if (jumped !== undefined) {
      nonZero = nonZero & ~(1 << register) | (a === 0 ? 0 : 1) << register;
      if (br !== 0) jumped[point] = 1;
    }
    if (isObserved) halt = observe(core, pc, b, arrivingBr);
    pc = pc + (br === 0 ? dir : br) | 0;
  }
  core.pc = pc;
  core.br = br;
  core.dir = dir;
  // Halting takes no step, so it needs no budget. Rewinding to the first instruction ends just outside the code.
  if (steps === budget && halt === "no-instruction") halt = "paused";
  else if (halt === "paused" && haltAt(core, ops[pc], dir) === "finished") halt = "finished";
  return { halt, steps };
}

function haltBefore(
  core: Core,
  flag: number,
  isLanding: boolean,
  isFirst: boolean,
  resumes: boolean,
  isLast: boolean,
): Stretch["halt"] | undefined {
  const breaks = flag & Flag.breakpoint ||
    (flag & Flag.conditional && core.registers[core.limitRegister] <= core.limit);
  if (breaks && !isLanding && !(isFirst && resumes)) return "breakpoint";
  if (isLast) return "paused";
  return flag & (isLanding ? Flag.landing : Flag.entry) && !isFirst ? "entry" : undefined;
}

/** The new value of the first register. V8 makes a jump table only of literal cases, which `satisfies` keeps true. */
function compute(op: Op, a: number, b: number, c: number, k: number, dir: number): number {
  switch (op) {
    case 1 satisfies Op.ADD:
      return a + Math.imul(dir, b) | 0;
    case 2 satisfies Op.SUB:
      return a - Math.imul(dir, b) | 0;
    case 5 satisfies Op.XORI:
      return a ^ k;
    case 6 satisfies Op.NEG:
      return Math.imul(a, -1);
    case 7 satisfies Op.RL:
      return rotateLeft(a, k, dir);
    case 8 satisfies Op.RR:
      return rotateLeft(a, k, -dir);
    case 9 satisfies Op.RLV:
      return rotateLeft(a, b, dir);
    case 10 satisfies Op.RRV:
      return rotateLeft(a, b, -dir);
    case 11 satisfies Op.ANDX:
      return a ^ b & c;
    case 12 satisfies Op.ORX:
      return a ^ (b | c);
    case 13 satisfies Op.NORX:
      return a ^ ~(b | c);
    case 14 satisfies Op.SLTX:
      return a ^ (b < c ? 1 : 0);
    case 15 satisfies Op.ANDIX:
      return a ^ b & k;
    case 16 satisfies Op.ORIX:
      return a ^ (b | k);
    case 17 satisfies Op.SLTIX:
      return a ^ (b < k ? 1 : 0);
    case 18 satisfies Op.SLLX:
      return a ^ b << k;
    case 19 satisfies Op.SRLX:
      return a ^ b >>> k;
    case 20 satisfies Op.SRAX:
      return a ^ b >> k;
    case 21 satisfies Op.SLLVX:
      return a ^ b << c;
    case 22 satisfies Op.SRLVX:
      return a ^ b >>> c;
    case 23 satisfies Op.SRAVX:
      return a ^ b >> c;
    default:
      throw new Error(`${INSTRUCTIONS[op].mnemonic} computes nothing`);
  }
}

function rotateLeft(word: number, amount: number, dir: number): number {
  const by = Math.imul(amount, dir) & 31;
  return word << by | word >>> (32 - by);
}

/** Whether an address that does not lie past the code, or lies too far past it, may be exchanged all the same. */
function isLowWord({ below, size, image }: Core, address: number, profile?: Profile): boolean {
  if (address < -below || address >= size || image.isInstruction(address)) return false;
  if (profile) profile.usesLowWords = true;
  return true;
}

function haltAt({ isRewinding }: Core, op: Op, dir: number): Halt | undefined {
  if (op === Op.DATA) return "no-instruction";
  return !isRewinding && op === (dir > 0 ? Op.FINISH : Op.START) ? "finished" : undefined;
}

function print({ output }: Core, op: Op, word: number, dir: number): undefined {
  if (op === Op.SHOW) output.show(word, dir);
  else if (op === Op.EMIT) output.emit(word);
  output.release();
}

/** Tells the meter of a step, and halts after one that exchanged a watched address. */
function observe({ image, meter, watched }: Core, pc: number, address: number, br: number): Halt | undefined {
  const op: Op = image.op[pc];
  if (op === Op.SWAPBR) meter?.countSwap(pc, br);
  else meter?.count(pc, 1);
  if (op !== Op.EXCH) return undefined;
  if (meter?.register === image.b[pc]) meter.reach = Math.max(meter.reach, address);
  return watched.includes(address) ? "watchpoint" : undefined;
}
