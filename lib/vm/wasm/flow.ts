// The flow of control between points, with each jump fused with its landing, and where trees should start.
import type { Image } from "../../pisa/image.ts";
import { INSTRUCTIONS, isBranch, Op } from "../../pisa/instructions.ts";
import { dirOf, pcOf, type Point, pointAt } from "../core.ts";
import type { Profile } from "../profile.ts";
import { findNativeRoutines, type NativeRoutine } from "./native.ts";

/** How far past a join a tree may start. The code in between is translated once for each way in. */
const MAX_SLIDE = 150;

/** A fork doubles that code, so a tree starts past one only if so many fewer registers are in use there. */
const MIN_GAIN = 3;

/** Points at which to start trees, and the most registers that are in use at any of them. */
interface Cut {
  points: Point[];
  inUse: number;
}

export class Flow {
  readonly natives: Map<number, NativeRoutine>;
  #image: Image;
  #nativeRanges: NativeRoutine[];
  #jumps = new Map<Point, number[]>();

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

  /** The distances by which a `SWAPBR` has jumped to warm code, in order. */
  jumpsFrom(point: Point): number[] {
    if (!this.#jumps.has(point)) {
      const warm = [...this.profile.jumps.get(point) ?? []]
        .filter((distance) => this.isWarm(this.landing(pcOf(point), dirOf(point), distance)));
      this.#jumps.set(point, warm.sort((a, b) => a - b));
    }
    return this.#jumps.get(point)!;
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
      all = this.jumpsFrom(point).map((distance) => this.landing(pc, dir, distance));
    } else if (isBranch(op) && !this.nativeCalledAt(pc)) {
      const taken = this.landing(pc, op === Op.RBRA ? -dir : dir, this.#image.k[pc]);
      all = INSTRUCTIONS[op].opposite ? [...all, taken] : [taken];
    }
    return all.filter((successor) => this.isWarm(successor));
  }

  /** A point on every loop and after every join, so that no path is translated more than a few times. */
  roots(): Set<Point> {
    const joins = new Set<Point>();
    const reached = new Set<Point>();
    for (const point of this.profile.seen) {
      // A native call is one instruction. Counting its return too would cut each statement after its `*` or `/`.
      if (this.#isInNative(point)) continue;
      for (const successor of this.#successors(point)) (reached.has(successor) ? joins : reached).add(successor);
    }
    return new Set([...joins].flatMap((join) => this.#quietPointsAfter(join)));
  }

  /**
   * A join lies in the middle of a condition. Where the fewest registers are in use, that has been uncomputed. Every way
   * on from the join passes one of the points that this returns.
   */
  #quietPointsAfter(join: Point): Point[] {
    const found = new Map<Point, Cut>();
    const bestFrom = (point: Point, reach: number): Cut => {
      if (found.has(point)) return found.get(point)!;
      const here = { points: [point], inUse: bitCount(this.profile.nonZero[point]) };

      // Until the search returns, this is what a loop that leads back here finds.
      found.set(point, here);
      if (reach === 0 || (this.profile.jumps.get(point)?.size ?? 0) > 1) return here;
      const cuts = this.#successors(point).map((next) => bestFrom(next, reach - 1));
      if (cuts.length === 0) return here;
      const forks = cuts.length > 1;
      const inUse = Math.max(...cuts.map(({ inUse }) => inUse));
      if (inUse + (forks ? MIN_GAIN : 0) <= here.inUse) {
        found.set(point, forks ? { points: [...new Set(cuts.flatMap(({ points }) => points))], inUse } : cuts[0]);
      }
      return found.get(point)!;
    };
    return bestFrom(join, MAX_SLIDE).points;
  }
}

function bitCount(word: number): number {
  let count = 0;
  for (; word !== 0; word &= word - 1) count++;
  return count;
}
