import type { Findings } from "../check/check.ts";
import { listing } from "../codegen/listing.ts";
import { Refusal } from "../diagnostics/diagnostic.ts";
import type { Position } from "../diagnostics/source.ts";
import { REGISTER_COUNT } from "../pisa/instructions.ts";
import { findBreakpoint } from "../debug/breakpoints.ts";
import { reportStoppage } from "../run/faults.ts";
import { doubtsAbout } from "../state/load.ts";
import { ANY_FRAME, type Arrival, type Goal, type Located, Navigator, type Watch } from "../debug/navigator.ts";
import { load, type Loaded, startMachine } from "../run/program.ts";
import type { Machine } from "../vm/machine.ts";
import type { Answer, Block, Breakpoint, Change, Frame, Motion, Pause, Processor } from "./debugger-types.ts";
import { type CompileOptions, compilerOptions, type StartOptions, unlessRefused } from "./options.ts";
import { type ProgramText, sourceOf } from "./program.ts";
import { View, type Watched } from "./view.ts";

/** How to debug. */
export interface DebugOptions extends CompileOptions, StartOptions {
  /** Takes the output. `isUndone` says that the text, printed earlier, has just been stepped back over. */
  onOutput?: (text: string, isUndone: boolean) => void;
}

/**
 * Steps through a program in both directions. It records nothing: to go back, it runs the machine backwards.
 *
 * It runs the plain translation, in which each statement has its own code, so it counts more steps than `run`.
 *
 * ```ts
 * import { Debugger } from "@rooplpp/rooplpp";
 * import assert from "node:assert/strict";
 *
 * const session = Debugger.start("class Program int x method main()\n x += 1\n x += 10").session!;
 * assert.equal(session.move("continue").reason, "finished");
 * assert.equal(session.evaluate("x").value, "x = 11");
 * session.move("step", { backwards: true });
 * assert.equal(session.position?.line, 3);
 * assert.equal(session.evaluate("x").value, "x = 1");
 * ```
 */
export class Debugger {
  #loaded: Loaded;
  #machine: Machine;
  #navigator: Navigator;
  #view?: View;
  #journey?: Generator<void, Arrival, number>;
  #breakpoints = new Map<number, Located[]>();
  #watches = new Map<number, Watched>();
  #lastId = 0;

  /** Compiles a program, or reads a `.pal`, and stops before its first statement. */
  static start(program: ProgramText, options: DebugOptions = {}): Findings & { session?: Debugger } {
    return unlessRefused<Findings & { session?: Debugger }>(() => {
      const { loaded, errors, warnings } = load(sourceOf(program), compilerOptions(options, true));
      return {
        errors,
        warnings: [...warnings, ...doubtsAbout(options.input)],
        session: loaded && new Debugger(loaded, options),
      };
    }, (errors) => ({ errors, warnings: [] }));
  }

  private constructor(loaded: unknown, { input, set, reverse, onOutput }: DebugOptions) {
    this.#loaded = loaded as Loaded;
    const machine = this.#machine = startMachine(this.#loaded, { input, set, reverse });
    machine.output.write = (text) => onOutput?.(text, machine.isRewinding);
    this.#navigator = new Navigator(this.#loaded, machine);
    this.#view = this.#loaded.compiled && new View(this.#loaded, machine, this.#navigator);
  }

  /** The instructions executed since the first statement. Going back counts down. */
  get steps(): number {
    return this.#machine.steps - this.#navigator.firstStep;
  }

  /** The line that runs next. Absent once the program has finished. */
  get position(): Position | undefined {
    const { source, spans } = this.#loaded;
    if (this.#view) return this.frames(1)[0];
    const span = this.#navigator.isFinished ? undefined : spans[this.#machine.pc];
    return span && source.position(span.start);
  }

  /** Moves on, or back. After `budget` instructions it returns `running`, so that the caller can stay responsive. */
  move(motion: Motion, { backwards = false, budget = Infinity }: { backwards?: boolean; budget?: number } = {}): Pause {
    const goal: Goal = { isBackward: backwards };
    if (motion === "instruction" || (!this.#view && motion !== "continue")) {
      goal.steps = this.#machine.steps + (backwards ? -1 : 1);
    } else if (motion === "step") goal.frame = ANY_FRAME;
    else if (motion === "next") goal.frame = this.#view!.frameBase;
    else if (motion === "finish") goal.frame = this.#view!.frameBase - 1;
    else if (motion !== "continue") throw new RangeError(`there is no motion "${motion}"`);
    return this.#begin(goal, budget);
  }

  /** Goes to the statement that is running at a count of {@link Debugger.steps}, past any breakpoints and watches. */
  seek(steps: number, { budget = Infinity }: { budget?: number } = {}): Pause {
    const target = Math.floor(steps) + this.#navigator.firstStep;
    return this.#begin({ isBackward: target < this.#machine.steps, steps: target, isSeek: true }, budget);
  }

  /** Goes on with a move that returned `running`. */
  resume(budget: number = Infinity): Pause {
    const { done, value } = this.#journey?.next(Math.max(1, Math.floor(budget))) ??
      { done: true, value: { reason: "step" } };
    if (!done) return { reason: "running" };
    this.#journey = undefined;
    const pause = this.#pauseFor(value as Arrival);
    this.#navigator.refreshWatches();
    return pause;
  }

  /** Gives up a move that returned `running`, and stops at the statement that it had reached. */
  interrupt(): void {
    this.#journey = undefined;
    this.#navigator.settle();
    this.#navigator.refreshWatches();
  }

  /** Stops at line `12` of the current file, at `file.rplpp:12`, `Class.method` or `method`, in both directions. */
  setBreakpoint(where: string): Answer<Breakpoint> {
    return answer(() => {
      const { stops, span } = findBreakpoint(this.#loaded, where, this.position?.file);
      this.#breakpoints.set(++this.#lastId, stops);
      this.#navigator.setBreakpoints([...this.#breakpoints.values()].flat());
      return { id: this.#lastId, ...this.#loaded.source.position(span.start) };
    });
  }

  /** Stops whenever the cell that a place now names changes. The answer is the watch's number. */
  watch(place: string): Answer<number> {
    return answer(() => {
      this.#watches.set(this.#lastId + 1, this.#requireView("has no places to watch").watched(place));
      this.#navigator.setWatches([...this.#watches.values()]);
      return ++this.#lastId;
    });
  }

  /** Removes a breakpoint or a watch, and says whether there was one of that number. */
  remove(id: number): boolean {
    if (this.#breakpoints.delete(id)) this.#navigator.setBreakpoints([...this.#breakpoints.values()].flat());
    else if (this.#watches.delete(id)) this.#navigator.setWatches([...this.#watches.values()]);
    else return false;
    return true;
  }

  /**
   * An expression's value, as `EXPR = value`, in the call at that `depth` of {@link Debugger.frames}. In a `.pal`, a
   * register or a word of the result.
   */
  evaluate(expression: string, { depth = 0 }: { depth?: number } = {}): Answer<string> {
    return answer(() => {
      const { registers, words } = this.#machine;
      const register = /^\$([0-9]|[12][0-9]|3[01])$/.exec(expression)?.[1];
      const result = this.#loaded.results.find(([name]) => name === expression);
      if (register || result) return `${expression} = ${register ? registers[Number(register)] : words[result![1]]}`;
      return this.#requireView("has no variables, only registers such as `$3` and the words of its result").evaluate(
        expression,
        depth,
      );
    });
  }

  /** The calls in progress, innermost first, and at most `limit` of them. */
  frames(limit = 100): Frame[] {
    return this.#view?.frames(limit) ?? [];
  }

  /** The object that holds `main`, and the heap's blocks by address, free ones too. Absent for a `.pal`. */
  memory(): { main: Block; heap: Block[] } | undefined {
    return answer(() => this.#view?.memory()).value;
  }

  /** The registers and the next instruction. */
  processor(): Processor {
    const { registers, pc, br, dir, image } = this.#machine;
    const instruction = pc >= 0 && pc < image.size ? image.disassemble(pc) : "";
    return { registers: [...registers.subarray(0, REGISTER_COUNT)], pc, br, dir, instruction };
  }

  /** The code that is being run, as the lines of a `.pal`. An instruction has its address, and its source line if any. */
  listing(): { text: string; address?: number; file?: string; line?: number }[] {
    const { compiled, source, spans } = this.#loaded;
    if (!compiled) {
      return spans.map((span, address) => ({ text: source.slice(span), address, ...source.line(span.start) }));
    }
    const { lines, lineOf } = listing(compiled, source);
    const rows: ReturnType<Debugger["listing"]> = lines.map((text) => ({ text }));
    lineOf.forEach((row, address) => {
      const origin = compiled.origins[address];
      Object.assign(rows[row], { address }, origin && source.line(origin.span.start));
    });
    return rows;
  }

  #begin(goal: Goal, budget: number): Pause {
    this.#journey = this.#navigator.travel(goal);
    const { done, value } = this.#journey.next();
    if (!done) return this.resume(budget);
    this.#journey = undefined;
    return this.#pauseFor(value);
  }

  #pauseFor(arrival: Arrival): Pause {
    if (arrival.reason === "watch") return { reason: "watch", change: this.#changeOf(arrival) };
    if (arrival.reason !== "no-instruction" && arrival.reason !== "bad-address") return { reason: arrival.reason };
    const fault = reportStoppage(this.#loaded, this.#machine, arrival.reason);
    if (arrival.reason === "no-instruction" && this.#machine.steps > 0) this.#machine.rewind(1);
    this.#navigator.settle();
    return { reason: "fault", fault };
  }

  #changeOf({ watch, changedAt }: { watch: Watch; changedAt?: { start: number } }): Change {
    const [id, { place, describe, isAlive }] = [...this.#watches].find(([, watched]) => watched === watch)!;
    const change = {
      id,
      place,
      from: describe(watch.value),
      at: changedAt && this.#loaded.source.position(changedAt.start),
    };
    if (isAlive()) return { ...change, to: describe(this.#machine.words[watch.address]) };
    this.remove(id);
    return change;
  }

  #requireView(complaint: string): View {
    if (this.#view) return this.#view;
    throw new Refusal({ code: "usage", message: `a .pal file ${complaint}` });
  }
}

function answer<Result>(attempt: () => Result): Answer<Result> {
  return unlessRefused<Answer<Result>>(() => ({ value: attempt() }), ([error]) => ({ error }));
}
