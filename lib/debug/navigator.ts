// Moves a machine from stop to stop, in either direction. It keeps no history: going back is running backwards.
import { Register } from "../codegen/layout.ts";
import { reportStoppage } from "../run/faults.ts";
import type { Loaded } from "../run/program.ts";
import type { Halt } from "../vm/core.ts";
import type { Machine } from "../vm/machine.ts";
import type { Breakpoints, Hit } from "./breakpoints.ts";
import { ANY_FRAME, isLine, NO_FRAME, type Stops } from "./stops.ts";
import type { Pause } from "./types.ts";
import type { Watches } from "./watches.ts";

export interface Goal {
  isBackward: boolean;
  /** The step count at which the move began. */
  from: number;
  /** Arrive at the next line whose frame starts at or below this address. */
  frame?: number;
  /** Or when the step count is this. */
  steps?: number;
  /** Pass breakpoints and watches, and end at a stop. */
  isSeek?: boolean;
}

export class Navigator {
  /** Takes the machine to its first line. A `.pal` has no watches. */
  constructor(
    private loaded: Loaded,
    private machine: Machine,
    private stops: Stops,
    private breakpoints: Breakpoints,
    private watches?: Watches,
  ) {
    if (loaded.compiled) this.travel({ isBackward: false, from: 0, frame: ANY_FRAME }, Infinity);
    stops.firstStep = machine.steps;
  }

  /** Takes at most `budget` steps towards a goal. */
  travel(goal: Goal, budget: number): Pause {
    const { machine, stops, watches } = this;
    const { isBackward, isSeek, frame = NO_FRAME } = goal;
    const end = isBackward ? Math.max(goal.steps ?? 0, stops.firstStep) : goal.steps ?? Infinity;
    this.breakpoints.face(isBackward);
    while (machine.steps !== end) {
      if (budget <= 0) return { reason: "running" };
      if (isBackward && this.breakpoints.isAfterOneWay) return { reason: "irreversible" };
      const before = machine.steps;
      const halt = this.#advance(isBackward, Math.min(budget, Math.abs(end - before)), frame);
      budget -= Math.abs(machine.steps - before);
      if (halt === "no-instruction" || halt === "bad-address") return this.#fault(halt, goal);
      if (isSeek && watches?.hasNews) watches.takeNews();
      if (halt === "finished") return { reason: watches?.hasNews ? "watch" : "finished" };
      const arrival = !isSeek && (!this.loaded.compiled || isLine(stops.current)) && this.#arrivalAt(frame);
      if (arrival) return arrival;
    }
    if (isSeek) this.settle();
    return { reason: stops.isFinished ? "finished" : end === goal.steps ? "step" : "start" };
  }

  /** Goes back to the statement that is running, unless the machine is at one or has finished. */
  settle(): void {
    const { machine, stops } = this;
    this.#toLastStop();
    while (stops.current?.isHidden && machine.steps > stops.firstStep) {
      this.#advance(true, 1, ANY_FRAME);
      this.#toLastStop();
    }
  }

  #toLastStop(): void {
    const { machine, stops } = this;
    while (!stops.isSettled) this.#advance(true, machine.steps - stops.firstStep, ANY_FRAME);
  }

  /** Runs to the next halt, and keeps the watches informed. */
  #advance(isBackward: boolean, steps: number, frame: number): Halt {
    const { machine, watches } = this;
    machine.limit = watches?.needStop ? ANY_FRAME : frame;
    const halt = isBackward ? machine.rewind(steps) : machine.run(steps);
    if (halt === "watchpoint") watches!.notice(isBackward);
    if (watches?.needStop && (halt === "finished" || this.stops.current)) watches.review(isBackward);
    return halt;
  }

  /** Why a move ends at this line, if it does. */
  #arrivalAt(frame: number): Pause | undefined {
    if (this.watches?.hasNews) return { reason: "watch" };
    if (this.loaded.compiled && this.machine.registers[Register.stack] <= frame) return { reason: "step" };
    const hit = this.hit();
    return hit && { reason: "breakpoint", ...hit };
  }

  /** The breakpoints that are hit where the machine stands. A hidden stop counts as its line. */
  hit(): Hit | undefined {
    const { current: stop, gap } = this.stops;
    return this.breakpoints.hit(stop?.isHidden ? { ...stop, gap, stop } : undefined);
  }

  /** Undoes what the failing line has done so far, which is all since the last stop, hidden or not. */
  #fault(halt: "no-instruction" | "bad-address", { from, frame = NO_FRAME, isSeek }: Goal): Pause {
    const { machine, stops } = this;
    const fault = reportStoppage(this.loaded, machine, halt);
    if (halt === "no-instruction" && machine.steps > 0) this.#advance(true, 1, ANY_FRAME);
    this.#toLastStop();

    // A `for` has no stop before its bounds or at its end. If it fails there, the move must first come to its line.
    const { current } = stops;
    const isUnannounced = current?.isHidden && !isSeek && machine.steps > from &&
      stops.atPrevious(() => stops.current, isLine)?.span !== current.span;
    return (isUnannounced && this.#arrivalAt(frame)) ||
      { reason: "fault", fault };
  }
}
