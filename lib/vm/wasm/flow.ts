// The flow of control between points, with each jump fused with its landing, and where trees should start.
import type { Image } from "../../pisa/image.ts";
import { INSTRUCTIONS, isBranch, Op } from "../../pisa/instructions.ts";
import { dirOf, pcOf, type Point, pointAt } from "../core.ts";
import type { Profile } from "../profile.ts";
import { findNativeRoutines, type NativeRoutine } from "./native.ts";

/** How far past a join a tree may start. The code in between is translated once for each way in. */
const MAX_SLIDE = 100;

export class Flow {
  readonly natives: Map<number, NativeRoutine>;
  #image: Image;
  #nativeRanges: NativeRoutine[];

  constructor(image: Image, private profile: Profile) {
    this.#image = image;
    this.natives = findNativeRoutines(image, [...profile.jumps.keys()].map(pcOf));
    this.#nativeRanges = [...this.natives.values()];
  }

  /** Whether a point is worth translating. */
  isWarm(point: Point | undefined): point is Point {
    return point !== undefined && this.profile.isWarm(point) && !this.#isInNative(point);
  }

  #isInNative(point: Point): boolean {
    return this.#nativeRanges.some(({ start, end }) => pcOf(point) >= start && pcOf(point) < end);
  }

  /** The point after an instruction that does not jump. */
  next(point: Point): Point {
    return point + 2 * dirOf(point);
  }

  /** The point after a jump has landed: on a partner branch, if that is taken, or on a `SWAPBR`, if that holds 0. */
  landing(pc: number, dir: number, distance: number): Point | undefined {
    const { op, k } = this.#image;
    const at = pc + distance;
    if (distance === 0) return pointAt(pc + dir, dir);
    if (!this.#image.isInstruction(at) || (op[at] !== Op.SWAPBR && !(isBranch(op[at]) && k[at] === -distance))) {
      return undefined;
    }
    if (op[at] === Op.RBRA) dir = -dir;
    return pointAt(at + dir, dir);
  }

  /** The routine that the instruction at `pc` calls, if it is one that runs natively. */
  nativeCalledAt(pc: number): NativeRoutine | undefined {
    const { op, k } = this.#image;
    return op[pc] === Op.BRA || op[pc] === Op.RBRA ? this.natives.get(pc + k[pc]) : undefined;
  }

  #successors(point: Point): Point[] {
    const [pc, dir] = [pcOf(point), dirOf(point)];
    const op: Op = this.#image.op[pc];
    let all: (Point | undefined)[] = [this.next(point)];
    if (op === Op.SWAPBR) {
      all = [...this.profile.jumps.get(point) ?? []].map((distance) => this.landing(pc, dir, distance));
    } else if (isBranch(op) && !this.nativeCalledAt(pc)) {
      const taken = this.landing(pc, op === Op.RBRA ? -dir : dir, this.#image.k[pc]);
      all = INSTRUCTIONS[op].opposite ? [...all, taken] : [taken];
    }
    return all.filter((successor) => this.isWarm(successor));
  }

  /** A point on every loop and after every join, so that no path is translated more than a few times. */
  roots(): Set<Point> {
    const roots = new Set<Point>();
    const reached = new Set<Point>();
    for (const point of this.profile.seen) {
      // A native call is one instruction. Counting its return too would cut each statement after its `*` or `/`.
      if (this.#isInNative(point)) continue;
      for (const successor of this.#successors(point)) {
        if (reached.has(successor)) roots.add(this.#quietPointAfter(successor));
        reached.add(successor);
      }
    }
    return roots;
  }

  /** A join lies in the middle of a condition. Where the fewest registers are in use, that has been uncomputed. */
  #quietPointAfter(join: Point): Point {
    const passed = new Set<Point>();
    let [best, fewest] = [join, Infinity];
    for (let ahead = [join]; ahead.length === 1 && passed.size < MAX_SLIDE && !passed.has(ahead[0]);) {
      const [point] = ahead;
      const inUse = bitCount(this.profile.nonZero[point]);
      if (inUse <= fewest) [best, fewest] = [point, inUse];
      passed.add(point);
      ahead = this.#successors(point);
    }
    return best;
  }
}

function bitCount(word: number): number {
  let count = 0;
  for (; word !== 0; word &= word - 1) count++;
  return count;
}
