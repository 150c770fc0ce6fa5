// Small procedures, which a path follows into instead of calling them. All that the call saves and restores then cancels.
import { type Core, dirOf, pcOf, type Point, pointAt } from "../core.ts";
import { type Flow, Kind, NOWHERE, positionAt } from "./flow.ts";
import type { Path } from "./path.ts";
import type { Terms } from "./terms.ts";
import type { Zeros } from "./zeros.ts";

/** The limits hold for a leaf with all its callees. Each fork doubles what the caller does next. */
const MOST = { words: 400, forks: 6, depth: 3 };

export class Leaves {
  #known = new Map<number, boolean>();

  constructor(private core: Core, private flow: Flow, private zeros: Zeros) {}

  /** Whether the word at a point calls a leaf. A meter wants to hear of every call, so then there are none. */
  isCalledAt(point: Point): boolean {
    const entry = this.#entryFor(point);
    if (!this.#known.has(entry)) this.#known.set(entry, !this.core.meter && this.#fits(entry, { ...MOST }, 1));
    return this.#known.get(entry)!;
  }

  /** Takes the landing on a leaf's entry, and returns the point after it. */
  enter(path: Path, terms: Terms, call: Point): Point {
    const { flow, zeros, core: { image, hints } } = this;
    const entry = this.#entryFor(call);
    const dir = flow.turned(pcOf(call), dirOf(call));
    const { touched } = zeros.planOf(flow.procedureAt(entry));
    if (hints) path.trustZeros(touched & ~hints.occupied[entry]);
    path.requireZeros(touched & ~zeros.liveAt(flow.after(entry, dir)) | 1 << image.a[entry]);
    path.registers[image.a[entry]] = terms.constant((entry - pcOf(call)) * dir);
    path.steps++;
    path.changeFrames([call, ...path.calls]);
    return flow.after(entry, dir);
  }

  /**
   * Takes a leaf's return, and gives the point after its call; or nothing, if it does not simply come back. `named` are
   * the registers of the path's own procedure, which alone it may leave changed.
   */
  leave(path: Path, terms: Terms, exit: Point, named: number): Point | undefined {
    const { flow } = this;
    const [call, ...outer] = path.calls;
    const link = flow.image.a[pcOf(exit)];
    const comesBack = flow.returnOf(call) === positionAt(pointAt(pcOf(call), dirOf(exit)), true) &&
      path.registers[link] === terms.constant((pcOf(call) - pcOf(exit)) * dirOf(exit));
    path.registers[link] = terms.zero;
    if (!comesBack || (outer.length === 0 && path.changedRegisters() & ~named)) return undefined;
    path.steps++;
    path.changeFrames(outer);
    return flow.onwards(call);
  }

  #entryFor(call: Point): number {
    return pcOf(call) + this.flow.image.k[pcOf(call)];
  }

  /** Whether a procedure and its callees have no loop and no breakpoint, and fit into what is `left`. */
  #fits(entry: number, left: typeof MOST, depth: number): boolean {
    const { flow } = this;
    if (flow.kinds[entry] !== Kind.return || depth > MOST.depth) return false;
    const { start, end } = flow.procedureAt(entry);
    if ((left.words -= end - start) < 0 || this.core.hasBreakpoint(start, end)) return false;
    const reached = new Set([pointAt(entry + 1, 1)]);
    for (let pc = entry + 1; pc < end - 1; pc++) {
      const point = pointAt(pc, 1);
      if (!reached.has(point)) continue;
      if (flow.kinds[pc] === Kind.call && !this.#fits(this.#entryFor(point), left, depth + 1)) return false;
      const landed = flow.jumpsTo(point);
      reached.add(flow.onwards(point)).add(landed);
      if (landed === NOWHERE) continue;
      if (pcOf(landed) <= pc || (flow.kinds[pc] === Kind.fork && --left.forks < 0)) return false;
    }
    return true;
  }
}
