// The procedures that a path follows into, instead of calling them. All that the call saves and restores then cancels.
import { pcOf, pointAt } from "../core.ts";
import { type Flow, Kind, NOWHERE } from "./flow.ts";

/** The limits hold for a procedure with all its callees. Each fork doubles what the caller does next. */
const MOST = { words: 400, forks: 6, depth: 3 };

/** Whether the procedure at an entry is small, and neither it nor what it calls has a loop or a breakpoint. */
export function isLeaf(flow: Flow, entry: number, hasBreakpoint: (start: number, end: number) => boolean): boolean {
  let [words, forks] = [0, 0];
  const fits = (entry: number, depth: number): boolean => {
    if (flow.kinds[entry] !== Kind.return || depth > MOST.depth) return false;
    const { start, end } = flow.procedureAt(entry);
    if ((words += end - start) > MOST.words || hasBreakpoint(start, end)) return false;
    const reached = new Set([pointAt(entry + 1, 1)]);
    for (let pc = entry + 1; pc < end - 1; pc++) {
      const point = pointAt(pc, 1);
      if (!reached.has(point)) continue;
      if (flow.kinds[pc] === Kind.call && !fits(pc + flow.image.k[pc], depth + 1)) return false;
      const landed = flow.jumpsTo(point);
      reached.add(flow.onwards(point)).add(landed);
      if (landed === NOWHERE) continue;
      if (pcOf(landed) <= pc || (flow.kinds[pc] === Kind.fork && ++forks > MOST.forks)) return false;
    }
    return true;
  };
  return fits(entry, 1);
}
