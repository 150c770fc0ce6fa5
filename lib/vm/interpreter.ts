// The first tier, and the definition of what each instruction does. It alone reports errors.
import type { Op } from "../pisa/instructions.ts";
import { type Core, Flag, type Halt, nonZeroMask } from "./core.ts";
import { PAGE_BITS } from "./memory.ts";
import type { Profile } from "./profile.ts";

export interface Stretch {
  /** `entry` means that translated code can take over. */
  halt: Halt | "entry";
  steps: number;
}

/** Runs at most `budget` steps, which is below 2^30. `resumes` says that a breakpoint right here has been reported. */
export function interpret(core: Core, budget: number, resumes: boolean, profile?: Profile): Stretch {
  const { registers: r, memory: { cells, origin, dirty }, flags, below, size, codeEnd, watched, image, meter } = core;
  const { op: ops, a: as, b: bs, c: cs, k: ks, size: codeSize } = image;
  let { pc, br, dir } = core;
  let halt: Stretch["halt"] | undefined;
  let steps = 0;
  let nonZero = profile ? nonZeroMask(r) : 0;

  run: for (; halt === undefined; steps++) {
    if (pc < 0 || pc >= codeSize) {
      // Rewinding to the first instruction ends just outside the code.
      halt = steps === budget ? "paused" : "no-instruction";
      break;
    }
    // This loop first runs unoptimised, where a call costs more than a step, so `pointAt` and `gapOf` are written out.
    const point = dir > 0 ? 2 * pc : 2 * pc + 1;
    const flag = flags[point];
    if (flag !== 0) {
      const breaks = flag & Flag.breakpoint || (flag & Flag.conditional && r[core.limitRegister] <= core.limit);
      if (breaks && br === 0 && (steps > 0 || !resumes)) halt = "breakpoint";
      else if (flag & (br === 0 ? Flag.entry : Flag.landing) && steps > 0 && steps < budget) halt = "entry";
      if (halt) break;
    }
    const op = ops[pc];
    if (steps === budget && !haltsAt(op, dir, core.isRewinding)) {
      halt = "paused";
      break;
    }
    if (profile && br === 0) profile.nonZero[point + 1 >> 1] |= nonZero;
    const arrivingBr = br;

    const a = as[pc];
    const b = r[bs[pc]];
    const k = ks[pc];
    // V8 makes a jump table only of literal cases; `satisfies` keeps them true to the enum.
    switch (op as Op) {
      case 0 satisfies Op.DATA:
        halt = "no-instruction";
        break run;
      case 1 satisfies Op.ADD:
        r[a] += Math.imul(dir, b);
        break;
      case 2 satisfies Op.SUB:
        r[a] -= Math.imul(dir, b);
        break;
      case 3 satisfies Op.XOR:
        r[a] ^= b;
        break;
      case 4 satisfies Op.ADDI:
        r[a] += Math.imul(dir, k);
        break;
      case 5 satisfies Op.XORI:
        r[a] ^= k;
        break;
      case 6 satisfies Op.NEG:
        r[a] = ~r[a] + 1;
        break;
      case 7 satisfies Op.RL:
        r[a] = rotateLeft(r[a], k, dir);
        break;
      case 8 satisfies Op.RR:
        r[a] = rotateLeft(r[a], k, -dir);
        break;
      case 9 satisfies Op.RLV:
        r[a] = rotateLeft(r[a], b, dir);
        break;
      case 10 satisfies Op.RRV:
        r[a] = rotateLeft(r[a], b, -dir);
        break;
      case 11 satisfies Op.ANDX:
        r[a] ^= b & r[cs[pc]];
        break;
      case 12 satisfies Op.ORX:
        r[a] ^= b | r[cs[pc]];
        break;
      case 13 satisfies Op.NORX:
        r[a] ^= ~(b | r[cs[pc]]);
        break;
      case 14 satisfies Op.SLTX:
        r[a] ^= b < r[cs[pc]] ? 1 : 0;
        break;
      case 15 satisfies Op.ANDIX:
        r[a] ^= b & k;
        break;
      case 16 satisfies Op.ORIX:
        r[a] ^= b | k;
        break;
      case 17 satisfies Op.SLTIX:
        r[a] ^= b < k ? 1 : 0;
        break;
      case 18 satisfies Op.SLLX:
        r[a] ^= b << k;
        break;
      case 19 satisfies Op.SRLX:
        r[a] ^= b >>> k;
        break;
      case 20 satisfies Op.SRAX:
        r[a] ^= b >> k;
        break;
      case 21 satisfies Op.SLLVX:
        r[a] ^= b << r[cs[pc]];
        break;
      case 22 satisfies Op.SRLVX:
        r[a] ^= b >>> r[cs[pc]];
        break;
      case 23 satisfies Op.SRAVX:
        r[a] ^= b >> r[cs[pc]];
        break;
      case 24 satisfies Op.EXCH: {
        if (b < codeEnd || b >= size) {
          if (b < -below || b >= size || image.isInstruction(b)) {
            halt = "bad-address";
            break run;
          }
          if (profile) profile.usesLowWords = true;
        }
        const word = cells[origin + b];
        cells[origin + b] = r[a];
        r[a] = word;
        dirty[origin + b >> PAGE_BITS] = 1;
        if (meter?.register === bs[pc] && b > meter.reach) meter.reach = b;
        if (watched.length > 0 && watched.includes(b)) halt = "watchpoint";
        break;
      }
      case 25 satisfies Op.BEQ:
        if (r[a] === b) br = (br + k) | 0;
        break;
      case 26 satisfies Op.BNE:
        if (r[a] !== b) br = (br + k) | 0;
        break;
      case 27 satisfies Op.BGEZ:
        if (r[a] >= 0) br = (br + k) | 0;
        break;
      case 28 satisfies Op.BGTZ:
        if (r[a] > 0) br = (br + k) | 0;
        break;
      case 29 satisfies Op.BLEZ:
        if (r[a] <= 0) br = (br + k) | 0;
        break;
      case 30 satisfies Op.BLTZ:
        if (r[a] < 0) br = (br + k) | 0;
        break;
      case 31 satisfies Op.BRA:
        br = (br + k) | 0;
        break;
      case 32 satisfies Op.RBRA:
        br = (br + k) | 0;
        dir = -dir;
        break;
      case 33 satisfies Op.SWAPBR: {
        const distance = Math.imul(r[a], dir);
        r[a] = Math.imul(br, dir);
        br = distance;
        break;
      }
      case 34 satisfies Op.START:
      case 35 satisfies Op.FINISH:
        if (!haltsAt(op, dir, core.isRewinding)) break;
        halt = "finished";
        break run;
      case 36 satisfies Op.SHOW:
        core.output.show(r[a], dir);
        core.output.release();
        break;
      case 37 satisfies Op.EMIT:
        core.output.emit(r[a]);
        core.output.release();
        r[a] = 0;
        break;
    }
    if (profile) {
      nonZero = r[a] ? nonZero | 1 << a : nonZero & ~(1 << a);
      if (br !== 0) profile.jumped[point] = 1;
    }
    if (meter) op === (33 satisfies Op.SWAPBR) ? meter.countSwap(pc, arrivingBr) : meter.count(pc, 1);
    pc = (pc + (br === 0 ? dir : br)) | 0;
  }
  core.pc = pc;
  core.br = br;
  core.dir = dir;
  return { halt, steps };
}

/** Halting takes no step, so it needs no budget. */
function haltsAt(op: number, dir: number, isRewinding: boolean): boolean {
  return !isRewinding && op === (dir > 0 ? 35 satisfies Op.FINISH : 34 satisfies Op.START);
}

function rotateLeft(word: number, amount: number, dir: number): number {
  const by = Math.imul(amount, dir) & 31;
  return word << by | word >>> (32 - by);
}
