// Moves a machine from stop to stop, in either direction. It keeps no history: going back is running backwards.
import { Register } from "../codegen/layout.ts";
import type { Direction, Stop } from "../codegen/map.ts";
import type { Span } from "../diagnostics/source.ts";
import { Flag, type Halt, type Point, pointAt } from "../vm/core.ts";
import type { Machine } from "../vm/machine.ts";
import { lookingBack } from "../run/frames.ts";
import type { Loaded } from "../run/program.ts";

/** A stop with its place: just before the instruction at `gap`. */
export interface Located {
  gap: number;
  direction: Direction;
}

export interface Watch {
  address: number;
  value: number;
}

export interface Goal {
  isBackward: boolean;
  /** Arrive at the next stop whose frame starts at or below this address. */
  frame?: number;
  /** Or when the step count is this. */
  steps?: number;
  /** Pass breakpoints and watches, and end at a stop. */
  isSeek?: boolean;
}

export type Arrival =
  | { reason: "step" | "breakpoint" | "start" | "finished" | "irreversible" }
  | { reason: "no-instruction" }
  | { reason: "bad-address" }
  | { reason: "watch"; watch: Watch; changedAt?: Span };

export const ANY_FRAME = 2 ** 31 - 1;
const NO_FRAME = -1;

export class Navigator {
  /** The step count at the first stop. */
  readonly firstStep: number;
  #watches: Watch[] = [];
  #breakpoints = new Set<Point>();
  /** In a `.pal`: the points from which a backward step would lose information. */
  #oneWay = new Set<Point>();

  constructor(private loaded: Loaded, private machine: Machine) {
    const { compiled, image } = loaded;
    const stops = [...compiled?.stops ?? []].flatMap(([gap, stops]) =>
      stops.map(({ direction }) => ({ gap, direction }))
    );
    machine.limitRegister = Register.stack;
    machine.setBreakpoints(Flag.conditional, stops.flatMap(pointsOf));
    for (let address = 0; !compiled && address < image.size; address++) {
      if (!image.isReversible(address)) this.#oneWay.add(pointAt(address, 1)).add(pointAt(address, -1));
    }
    this.setBreakpoints([]);
    machine.limit = ANY_FRAME;
    while (compiled && !this.stop && machine.run() === "breakpoint");
    this.firstStep = machine.steps;
  }

  /** The stop that the machine is at, if any. */
  get stop(): Stop | undefined {
    const { pc, br, dir } = this.machine;
    return br === 0
      ? this.loaded.compiled?.stops.get(dir > 0 ? pc : pc + 1)?.find(({ direction }) => direction === dir)
      : undefined;
  }

  get isFinished(): boolean {
    return this.machine.run(0) === "finished";
  }

  setBreakpoints(stops: Located[]): void {
    this.#breakpoints = new Set(stops.map((stop) => pointsOf(stop)[0]));
    this.machine.setBreakpoints(Flag.breakpoint, [...stops.flatMap(pointsOf), ...this.#oneWay]);
  }

  setWatches(watches: Watch[]): void {
    this.#watches = watches;
    this.machine.watch(watches.map(({ address }) => address));
  }

  /** Yields whenever it has used up a budget of steps, and takes the next budget. */
  *travel(goal: Goal): Generator<void, Arrival, number> {
    const { machine } = this;
    const { isBackward, frame = NO_FRAME } = goal;
    const end = isBackward ? Math.max(goal.steps ?? 0, this.firstStep) : goal.steps ?? Infinity;
    /** The line that has touched a watched word since the last stop. */
    let touched: { span?: Span } | undefined;
    for (let budget = 0; machine.steps !== end;) {
      if (budget <= 0) budget = yield;
      if (isBackward && this.#isAfterOneWay()) return { reason: "irreversible" };
      machine.limit = touched ? ANY_FRAME : frame;
      const before = machine.steps;
      const steps = Math.min(budget, Math.abs(end - before));
      const halt: Halt = isBackward ? machine.rewind(steps) : machine.run(steps);
      budget -= Math.abs(machine.steps - before);
      if (halt === "no-instruction" || halt === "bad-address") return { reason: halt };
      if (halt === "watchpoint" && !goal.isSeek) {
        touched = { span: this.loaded.compiled!.origins[isBackward ? machine.pc : machine.pc - machine.dir]?.span };
      }
      const { stop } = this;
      if (touched && (stop?.isReturn === false || halt === "finished")) {
        const change = this.#changedWatch(touched.span);
        if (change) return change;
        touched = undefined;
      }
      if (halt === "finished") return { reason: "finished" };
      if (stop?.isReturn === false && machine.registers[Register.stack] <= frame) return { reason: "step" };
      const isBreakpoint = machine.br === 0 && this.#breakpoints.has(pointAt(machine.pc, machine.dir));
      if (isBreakpoint && !goal.isSeek) return { reason: "breakpoint" };
    }
    if (goal.isSeek) this.settle();
    return { reason: this.isFinished ? "finished" : end === goal.steps ? "step" : "start" };
  }

  /** Goes back to the last stop, unless the machine is at one or has finished. */
  settle(): void {
    const { machine } = this;
    machine.limit = ANY_FRAME;
    while (this.loaded.compiled && machine.steps > this.firstStep && !this.stop && !this.isFinished) {
      machine.rewind(machine.steps - this.firstStep);
    }
  }

  /** Looks at the machine as it was at the last stop, where every variable is in its home. */
  atStop<Result>(look: () => Result): Result {
    return lookingBack(this.machine, () => this.settle(), look);
  }

  /** Takes the present values as the ones to compare with. */
  refreshWatches(): void {
    if (this.#watches.length === 0) return;
    this.atStop(() => this.#watches.forEach((watch) => watch.value = this.machine.words[watch.address]));
  }

  #changedWatch(changedAt?: Span): Arrival | undefined {
    const watch = this.#watches.find(({ address, value }) => this.machine.words[address] !== value);
    return watch && { reason: "watch", watch, changedAt };
  }

  #isAfterOneWay(): boolean {
    const { pc, br, dir } = this.machine;
    return this.#oneWay.has(pointAt(pc - (br || dir), dir));
  }
}

/** Where the machine is when it reaches a stop going on in time, and where when it is rewinding. */
function pointsOf({ gap, direction }: Located): [Point, Point] {
  const [upwards, downwards] = [pointAt(gap, 1), pointAt(gap - 1, -1)];
  return direction > 0 ? [upwards, downwards] : [downwards, upwards];
}
