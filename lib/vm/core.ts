// The state that both tiers work on.
import type { Image } from "../pisa/image.ts";
import { Op, REGISTER_COUNT } from "../pisa/instructions.ts";
import { Output } from "./output.ts";

/** Why the machine stopped. */
export type Halt = "finished" | "paused" | "breakpoint" | "watchpoint" | "no-instruction" | "bad-address";

/** The words before the machine's own in the WebAssembly memory: the registers, then these. */
export const Header = {
  fuel: REGISTER_COUNT,
  exitPoint: REGISTER_COUNT + 1,
  reach: REGISTER_COUNT + 2,
  size: 64,
} as const;

const PAGE_BYTES = 65536;

/** An instruction and the direction in which it is about to run, with `BR` zero, as one number. */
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

/** What is special about a point, as bits. */
export const Flag = {
  /** Translated code can be entered here. */
  entry: 1,
  breakpoint: 2,
  /** A breakpoint that counts only while {@link Core.limitRegister} is at most {@link Core.limit}. */
  conditional: 4,
} as const;

/** Counts for statistics. */
export interface Meter {
  /** The steps taken at each address. Translated code books all those between two jumps at one of their addresses. */
  steps: Float64Array;
  /** The highest address exchanged through this register is kept in {@link Header.reach}. */
  register: number;
}

export class Core {
  readonly memory: WebAssembly.Memory;
  /** The registers, followed by the rest of the {@link Header}. */
  readonly registers: Int32Array;
  readonly words: Int32Array;
  /** Where in `memory` a byte for each word of the image, and one more, says whether it is an instruction. */
  readonly codeTable: number;
  /** One past the last instruction. Any address from here on may be exchanged. */
  readonly codeEnd: number;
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
  #counts: number;

  constructor(readonly image: Image, readonly size: number) {
    this.codeTable = (Header.size + size) * 4;
    // After the table come a page boundary and room for a meter's counts.
    const pages = [this.codeTable + image.size + 1, image.size * 8].map((bytes) => Math.ceil(bytes / PAGE_BYTES));
    this.memory = new WebAssembly.Memory({ initial: pages[0] + pages[1] });
    this.#counts = pages[0] * PAGE_BYTES;
    this.registers = new Int32Array(this.memory.buffer, 0, Header.size);
    this.words = new Int32Array(this.memory.buffer, Header.size * 4, size);
    new Uint8Array(this.memory.buffer, this.codeTable).set(image.op);
    for (let address = 0; address < image.size; address++) {
      if (image.op[address] === Op.DATA) this.words[address] = image.k[address];
    }
    this.codeEnd = image.op.findLastIndex((op) => op !== Op.DATA) + 1;
    this.flags = new Uint8Array(image.size * 2);
    this.pc = image.start;
  }

  /** Must come before the first step. */
  startMeter(register: number): void {
    this.meter = { steps: new Float64Array(this.memory.buffer, this.#counts, this.image.size), register };
  }
}
