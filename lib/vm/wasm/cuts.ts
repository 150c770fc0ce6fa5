// Where to cut the flow into trees.
//
// Paths join in the middle of a condition, which is then uncomputed. A cut right there would have to store all its
// temporaries, and nothing would cancel across it. So each path goes on by itself to a quiet point nearby.
import type { Point } from "../core.ts";
import { type Flow, Kind, NOWHERE } from "./flow.ts";

/** A register or a slot that is in use at a cut is as bad as so many words that are translated twice. */
const REGISTER_COST = 30;
const FORK_COST = 45;

/** Bits that describe a point. */
export const Mark = { reached: 1, join: 2, quiet: 4 } as const;

/** Marks the points from `start` up to `end` that the seeds lead to. */
export function markPoints(
  flow: Flow,
  { start, end }: { start: Point; end: Point },
  seeds: Point[],
  inUse: { registers(point: Point): number; slots(point: Point): number },
): Uint8Array {
  const marks = new Uint8Array(end - start);
  const order: Point[] = [];
  const [onwards, jumps] = [new Int32Array(end - start), new Int32Array(end - start)];
  const pending: Point[] = [];
  const reach = (point: Point): Point => {
    if (point < start || point >= end) return NOWHERE;
    if (marks[point - start]) marks[point - start] |= Mark.join;
    else {
      marks[point - start] = Mark.reached;
      pending.push(point);
    }
    return point - start;
  };
  seeds.forEach(reach);
  while (pending.length > 0) {
    const point = pending.pop()!;
    order.push(point);
    const kind = flow.kinds[point >> 1];
    jumps[point - start] = kind === Kind.fork || kind === Kind.jump ? reach(flow.jumpsTo(point)) : NOWHERE;
    onwards[point - start] = reach(flow.onwards(point));
  }

  // The cost of a point is that of the best cuts from there on. It only falls, so a loop always keeps a quiet point.
  const own = new Int32Array(end - start);
  for (const point of order) {
    own[point - start] = (bitCount(inUse.registers(point)) + bitCount(inUse.slots(point))) * REGISTER_COST;
  }
  const costs = own.slice();
  for (let pass = 0; pass < 2; pass++) {
    for (let index = order.length - 1; index >= 0; index--) {
      const at = order[index] - start;
      const one = onwards[at];
      const other = jumps[at];
      const kind = flow.kinds[order[index] >> 1];
      if (kind === Kind.call || kind === Kind.return) costs[at] = own[at] - REGISTER_COST;
      else if (one >= 0 && other >= 0) costs[at] = Math.min(own[at], Math.max(costs[one], costs[other]) + FORK_COST);
      else if (one >= 0 || other >= 0) costs[at] = Math.min(own[at], costs[Math.max(one, other)] + 1);
    }
  }
  for (const point of order) if (costs[point - start] === own[point - start]) marks[point - start] |= Mark.quiet;
  return marks;
}

function bitCount(word: number): number {
  word -= word >>> 1 & 0x55555555;
  word = (word & 0x33333333) + (word >>> 2 & 0x33333333);
  return Math.imul(word + (word >>> 4) & 0x0f0f0f0f, 0x01010101) >>> 24;
}
