// The state that both tiers work on.
import type { Hints, Image } from "../pisa/image.ts";
import { ADDRESS_SPACE, Op, REGISTER_COUNT, WORDS_BELOW_ZERO } from "../pisa/instructions.ts";
import { ADDRESS_SLACK, Memory, PAGE_BITS } from "./memory.ts";
import type { Meter } from "./meter.ts";
import { Output } from "./output.ts";

/** Why the machine stopped. */
export type Halt = "finished" | "paused" | "breakpoint" | "watchpoint" | "no-instruction" | "bad-address";

/** An instruction and the direction in which it is about to run, as one number. */
export type Point = number;

export function pointAt(pc: number, dir: number): Point {
  return pc * 2 + (dir < 0 ? 1 : 0);
}

export function pcOf(point: Point): number {
  return point >> 1;
}

export function dirOf(point: Point): number {
  return point & 1 ? -1 : 1;
}

/** The place between two words at which a point stands, named by the higher address. It has no direction. */
export function gapOf(point: Point): number {
  return point + 1 >> 1;
}

/** What is special about a point, as bits. All but `landing` count only while `BR` is zero. */
export const Flag = {
  /** Translated code can be entered here. */
  entry: 1,
  breakpoint: 2,
  /** A breakpoint that counts only while {@link Core.limitRegister} is at most {@link Core.limit}. */
  conditional: 4,
  /** Translated code can be entered when a jump lands here. */
  landing: 8,
} as const;

export interface Setup {
  /** The number of words that the program needs, if known. Otherwise it gets all, those below 0 too. */
  used?: number;
  hints?: Hints;
  /** Set if, outside the image, only the machine writes to its words, and nobody keeps a view of them while it runs. */
  mayMove?: boolean;
}

export class Core {
  readonly memory: Memory;
  registers!: Int32Array;
  /** The words from address 0 on. */
  words!: Int32Array;
  readonly below: number;
  readonly size: number;
  /** One past the last instruction. Any address from here on may be exchanged. */
  readonly codeEnd: number;
  readonly hints?: Hints;
  readonly output = new Output();
  pc: number;
  br = 0;
  dir = 1;
  /** Set while retracing a run, which passes `START` and `FINISH` as the run did. */
  isRewinding = false;

  readonly flags: Uint8Array;
  limitRegister = 0;
  limit = -1;
  /** The machine stops after any `EXCH` with one of these addresses. */
  watched: number[] = [];
  meter?: Meter;

  constructor(readonly image: Image, { used, hints, mayMove }: Setup, mayTranslate: boolean) {
    this.below = used === undefined ? WORDS_BELOW_ZERO : 0;
    this.size = Math.min((used ?? Infinity) + ADDRESS_SLACK, ADDRESS_SPACE);
    this.hints = hints;
    this.memory = new Memory(this.below, this.size, image.size, !mayTranslate ? "plain" : mayMove ? "brief" : "wasm");
    this.makeViews();
    const { origin, dirty } = this.memory;
    dirty.fill(1, origin >> PAGE_BITS, (origin + image.size >> PAGE_BITS) + 1);
    for (let at = image.op.indexOf(Op.DATA); at >= 0; at = image.op.indexOf(Op.DATA, at + 1)) {
      this.words[at] = image.k[at];
    }
    this.codeEnd = image.op.findLastIndex((op) => op !== Op.DATA) + 1;
    this.flags = new Uint8Array(image.size * 2);
    this.pc = image.start;
  }

  /** Whether a word from `start` up to `end` has a breakpoint of any kind. */
  hasBreakpoint(start: number, end: number): boolean {
    return this.flags.subarray(2 * start, 2 * end).some((flag) => flag & (Flag.breakpoint | Flag.conditional));
  }

  protected makeViews(): void {
    const { cells, origin } = this.memory;
    this.registers = cells.subarray(0, REGISTER_COUNT);
    this.words = cells.subarray(origin, origin + this.size);
  }
}

/** A bit for each register that is not zero. */
export function nonZeroMask(registers: Int32Array): number {
  let mask = 0;
  for (let index = 0; index < REGISTER_COUNT; index++) if (registers[index] !== 0) mask |= 1 << index;
  return mask;
}
