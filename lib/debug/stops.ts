// Where a machine can stand so that every variable is in its home, and how to get back to such a place.
import { Register } from "../codegen/layout.ts";
import type { Compiled, Direction, Stop, Unit } from "../codegen/map.ts";
import { lookingBack, Stack, type StackFrame } from "../run/frames.ts";
import { Flag, type Point, pointAt } from "../vm/core.ts";
import type { Machine } from "../vm/machine.ts";

/** With this as its limit, the machine halts at every stop. */
export const ANY_FRAME = 2 ** 31 - 1;
export const NO_FRAME = -1;

/** A stop's place: just before the instruction at `gap`. */
export interface Located {
  gap: number;
  direction: Direction;
}

/** Where the machine is when it reaches a stop going on in time, and where when it is rewinding. */
export function pointsOf({ gap, direction }: Located): [Point, Point] {
  const [upwards, downwards] = [pointAt(gap, 1), pointAt(gap - 1, -1)];
  return direction > 0 ? [upwards, downwards] : [downwards, upwards];
}

/** Whether stepping ends at a stop. The others only cut the run into pieces that each belong to one line. */
export function isLine(stop?: Stop): stop is Stop {
  return stop !== undefined && !stop.isReturn && !stop.isHidden;
}

export class Stops {
  /** The step count at which the debugger starts, and before which it never goes. */
  firstStep = 0;
  #byPoint: (Stop | undefined)[];
  #stack?: Stack;

  /** A `.pal` is not compiled, and has none. */
  constructor(private machine: Machine, private compiled?: Compiled) {
    this.#stack = compiled && new Stack(compiled, machine);
    this.#byPoint = new Array(compiled ? machine.image.size * 2 : 0).fill(undefined);
    const points: Point[] = [];
    for (const [gap, stops] of compiled?.stops ?? []) {
      for (const stop of stops) {
        const [arriving, rewinding] = pointsOf({ gap, direction: stop.direction });
        this.#byPoint[arriving] = stop;
        points.push(arriving, rewinding);
      }
    }
    machine.limitRegister = Register.stack;
    machine.setBreakpoints(Flag.conditional, points);
  }

  /** The stop that the machine is at, if any. */
  get current(): Stop | undefined {
    const { pc, br, dir } = this.machine;
    return br === 0 ? this.#byPoint[pointAt(pc, dir)] : undefined;
  }

  get isFinished(): boolean {
    return this.machine.run(0) === "finished";
  }

  /** The address of the instruction after the place where the machine is, whichever way it runs. */
  get gap(): number {
    const { pc, dir } = this.machine;
    return dir > 0 ? pc : pc + 1;
  }

  /** At a stop: where the innermost frame starts. */
  get frameBase(): number {
    return this.machine.registers[Register.stack] - this.compiled!.stackOffsets[this.gap];
  }

  /** At a stop: the calls in progress, from the innermost outwards, or some of them. */
  *frames(start = 0, limit = Infinity): Generator<StackFrame> {
    const { current } = this;
    let depth = 0;
    for (const frame of current ? this.#stack!.frames(current) : []) {
      if (depth >= start + limit) return;
      if (depth++ >= start) yield frame;
    }
  }

  unitAt(address: number): Unit {
    return this.#stack!.unitAt(address);
  }

  /** Whether there is no need, or no way, to go back to a stop. */
  get isSettled(): boolean {
    return !this.compiled || this.machine.steps <= this.firstStep || this.current !== undefined || this.isFinished;
  }

  /** At a line: whether it is the first that its call has come to. */
  get isFirstOfCall(): boolean {
    const { frameBase } = this;
    return this.machine.steps <= this.firstStep || this.atPrevious(() => this.frameBase < frameBase, isLine);
  }

  /** Looks at the machine as it was at the last stop. */
  atLast<Result>(look: () => Result): Result {
    return this.isSettled ? look() : this.atPrevious(look);
  }

  /** The same, but for the stop before this one if the machine is at one; or for the last one that is `wanted`. */
  atPrevious<Result>(look: () => Result, wanted: (stop?: Stop) => boolean = Boolean): Result {
    const { machine } = this;
    return lookingBack(machine, () => {
      machine.limit = ANY_FRAME;
      while (machine.steps > this.firstStep) {
        machine.rewind(machine.steps - this.firstStep);
        if (wanted(this.current)) return;
      }
    }, look);
  }
}
