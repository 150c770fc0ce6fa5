import type { Point } from "./core.ts";

/** What the interpreter has seen. The translator bets that the future is alike, and checks each bet as the code runs. */
export class Profile {
  /** How often each point was passed, counted up to `warm`. */
  readonly visits: Uint8Array;
  /** For each point, a bit for each register that was ever not zero there. */
  readonly nonZero: Int32Array;
  /** The points that have been passed at all. */
  readonly seen: Point[] = [];
  /** For each `SWAPBR`, the values that it has put into `BR`. */
  readonly jumps = new Map<Point, Set<number>>();
  /** Each `EXCH` that has reached a `DATA` word between instructions. */
  readonly amongCode = new Set<Point>();
  /** Each `EXCH` that has reached a word which an earlier one in the same tree had changed by another route. */
  readonly aliasing = new Set<Point>();
  /** Whether a new translation would differ from the last. */
  hasNews = false;
  warmPoints = 0;

  /** A point is worth translating after `warm` visits. */
  constructor(size: number, readonly warm: number) {
    this.visits = new Uint8Array(size * 2);
    this.nonZero = new Int32Array(size * 2);
  }

  visit(point: Point, nonZero: number): void {
    if (this.visits[point] < this.warm) {
      if (this.visits[point]++ === 0) this.seen.push(point);
      if (this.visits[point] === this.warm) {
        this.warmPoints++;
        this.hasNews = true;
      }
    } else if (nonZero & ~this.nonZero[point]) this.hasNews = true;
    this.nonZero[point] |= nonZero;
  }

  isWarm(point: Point): boolean {
    return this.visits[point] === this.warm;
  }

  jump(point: Point, distance: number): void {
    this.note(this.jumps.get(point) ?? this.jumps.set(point, new Set()).get(point)!, distance);
  }

  note(facts: Set<number>, fact: number): void {
    if (facts.has(fact)) return;
    facts.add(fact);
    this.hasNews = true;
  }
}
