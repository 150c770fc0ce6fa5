// The flow of control, read from the code alone. A jump and its landing count as one move.
import { lastAtMost } from "../../diagnostics/collections.ts";
import type { Image } from "../../pisa/image.ts";
import { INSTRUCTIONS, isBranch, Op } from "../../pisa/instructions.ts";
import { dirOf, pcOf, type Point, pointAt } from "../core.ts";
import { findProcedures, type Procedure } from "../procedures.ts";
import type { Profile } from "../profile.ts";
import { findNativeRoutines, type NativeRoutine } from "./native.ts";

/** A point, and whether a jump is about to land on it, as one number. Otherwise `BR` is zero. */
export type Position = number;

export function positionAt(point: Point, isLanding: boolean): Position {
  return point * 2 + (isLanding ? 1 : 0);
}

export function pointOf(position: Position): Point {
  return position >> 1;
}

export function isLanding(position: Position): boolean {
  return (position & 1) === 1;
}

export const NOWHERE = -1;

/** What a word does to the flow. */
export const Kind = {
  plain: 0,
  /** A conditional branch without a partner. Taking it ends the run. */
  check: 1,
  fork: 2,
  jump: 3,
  native: 4,
  /** A branch to a `SWAPBR`, or a `SWAPBR` that is no procedure's entry. It is expected to be jumped back to. */
  call: 5,
  return: 6,
  /** What only the interpreter runs. */
  halt: 7,
} as const;

export class Flow {
  readonly procedures: Procedure[];
  /** The routines that run natively, by their entry. */
  readonly natives: Map<number, NativeRoutine>;
  /** The kind of each word. */
  readonly kinds: Uint8Array;
  #starts: number[];

  constructor(readonly image: Image, private profile: Profile) {
    const { op, k, size } = image;
    this.procedures = findProcedures(image);
    this.#starts = this.procedures.map(({ start }) => start);
    const entries = this.procedures.flatMap(({ entry }) => entry ?? []);
    this.natives = findNativeRoutines(image, entries);
    const kindsByOp = Object.values(INSTRUCTIONS).map(({ effect, opposite }, code) =>
      code === Op.SWAPBR
        ? Kind.call
        : effect || code === Op.SHOW
        ? Kind.plain
        : opposite
        ? Kind.fork
        : isBranch(code)
        ? Kind.jump
        : Kind.halt
    );
    const kinds = this.kinds = new Uint8Array(size);
    for (let pc = 0; pc < size; pc++) {
      const kind = kinds[pc] = kindsByOp[op[pc]];
      if (kind !== Kind.fork && kind !== Kind.jump) continue;
      const at = pc + k[pc];
      if (kind === Kind.jump && op[at] === Op.SWAPBR) kinds[pc] = this.natives.has(at) ? Kind.native : Kind.call;
      else if (at === pc || k[at] !== -k[pc] || !isBranch(op[at])) {
        kinds[pc] = kind === Kind.fork ? Kind.check : Kind.halt;
      }
    }
    for (const entry of entries) kinds[entry] = Kind.return;
  }

  procedureAt(pc: number): Procedure {
    return this.procedures[lastAtMost(this.#starts, pc)];
  }

  /** The direction after the word at `pc` has run in `dir`. */
  turned(pc: number, dir: number): number {
    return this.image.op[pc] === Op.RBRA ? -dir : dir;
  }

  /** The point after the word at `pc` has run in `dir` and left `BR` zero. */
  after(pc: number, dir: number): Point {
    dir = this.turned(pc, dir);
    return this.image.isInstruction(pc + dir) ? pointAt(pc + dir, dir) : NOWHERE;
  }

  /** The point from which a position goes on. */
  pastLanding(position: Position): Point {
    const point = pointOf(position);
    return isLanding(position) ? this.after(pcOf(point), dirOf(point)) : point;
  }

  /** Where a call at this point comes back. */
  returnOf(point: Point): Position {
    return positionAt(pointAt(pcOf(point), this.turned(pcOf(point), dirOf(point))), true);
  }

  /** The point that comes next without a jump, or after a call has come back. */
  onwards(point: Point): Point {
    const pc = point >> 1;
    const kind = this.kinds[pc];
    if (kind === Kind.jump || kind >= Kind.return) return NOWHERE;
    const next = point & 1 ? point - 2 : point + 2;
    return next >= 0 && next < 2 * this.image.size ? next : NOWHERE;
  }

  /** The point after the landing of the jump that starts here, if one is to be expected. */
  jumpsTo(point: Point): Point {
    const pc = point >> 1;
    const kind = this.kinds[pc];
    if (kind !== Kind.jump && (kind !== Kind.fork || !this.#mayJump(point))) return NOWHERE;
    return this.after(pc + this.image.k[pc], this.turned(pc, dirOf(point)));
  }

  /** Whether a branch and its partner test the same, as they do around code that is skipped. */
  isSkip(pc: number): boolean {
    const { op, a, b, k } = this.image;
    const at = pc + k[pc];
    return op[at] === op[pc] && a[at] === a[pc] && b[at] === b[pc];
  }

  /** Of two partners, one usually jumps and the other only takes the landing. */
  #mayJump(point: Point): boolean {
    if (this.profile.jumped[point]) return true;
    const [pc, dir] = [pcOf(point), dirOf(point)];
    const distance = this.image.k[pc];
    if (this.image.op[pc + distance] === Op.RBRA) return true;
    if (this.kinds[pc + distance] === Kind.fork) return distance * dir > 0 || !this.isSkip(pc);
    // In a row of unconditional branches, the first is reached from before, so it jumps, and the next takes a landing.
    let isLanding = false;
    let before = pc + distance - dir;
    for (; this.kinds[before] === Kind.jump; before -= dir) isLanding = !isLanding;
    return this.image.isInstruction(before) ? isLanding : !isLanding;
  }
}
