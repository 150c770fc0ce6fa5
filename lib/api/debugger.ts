import { listingOf } from "../debug/listing.ts";
import { Session } from "../debug/session.ts";
import type {
  AllocatorState,
  Answer,
  Block,
  Breakpoint,
  Datum,
  Frame,
  LookOptions,
  Motion,
  Pause,
  Processor,
  Watchpoint,
} from "../debug/types.ts";
import type { Findings } from "../diagnostics/diagnostic.ts";
import type { Position } from "../diagnostics/source.ts";
import { LAYOUTS } from "../heap/layouts.ts";
import { startMachine } from "../run/equipment.ts";
import { load } from "../run/load.ts";
import type { Loaded } from "../run/program.ts";
import type { State } from "../state/format.ts";
import { doubtsAbout } from "../state/load.ts";
import { type CompileOptions, compilerOptions, type StartOptions, unknownOptions, unlessRefused } from "./options.ts";
import { type ProgramText, sourceOf } from "./program.ts";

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
  #session: Session;

  /** Compiles a program, or reads a `.pal`, and stops before its first statement. */
  static start(program: ProgramText, options: DebugOptions = {}): Findings & { session?: Debugger } {
    return unlessRefused<Findings & { session?: Debugger }>(() => {
      const { loaded, errors, warnings } = load(sourceOf(program), compilerOptions(options, true, LAYOUTS));
      return {
        errors,
        warnings: [...unknownOptions(options), ...warnings, ...doubtsAbout(options.input)],
        session: loaded && new Debugger(loaded, options),
      };
    }, (errors) => ({ errors, warnings: [] }));
  }

  private constructor(loaded: unknown, { input, set, reverse, onOutput }: DebugOptions) {
    const machine = startMachine(loaded as Loaded, { input, set, reverse });
    machine.output.write = (text) => onOutput?.(text, machine.isRewinding);
    this.#session = new Session(loaded as Loaded, machine);
  }

  /** The instructions executed since the first statement. Going back counts down. */
  get steps(): number {
    return this.#session.steps;
  }

  /** The line that runs next. Absent once the program has finished. */
  get position(): Position | undefined {
    return this.#session.position;
  }

  /** The line that a step back would go to. Absent at the start, and in a `.pal`. */
  get previous(): Position | undefined {
    return this.#session.previous;
  }

  /** The numbers of the breakpoints that are hit where the program stands. A move passes those that it starts at. */
  get hits(): number[] {
    return this.#session.hits;
  }

  /** How many calls are in progress. */
  get depth(): number {
    return this.#session.depth;
  }

  /** Moves on, or back. After `budget` instructions it returns `running`, so that the caller can stay responsive. */
  move(motion: Motion, { backwards = false, budget = Infinity }: { backwards?: boolean; budget?: number } = {}): Pause {
    return this.#session.move(motion, backwards, budget);
  }

  /** Goes to the statement that is running at a count of {@link Debugger.steps}, past any breakpoints and watches. */
  seek(steps: number, { budget = Infinity }: { budget?: number } = {}): Pause {
    return this.#session.seek(steps, budget);
  }

  /** Goes on with a move that returned `running`. */
  resume(budget: number = Infinity): Pause {
    return this.#session.resume(budget);
  }

  /** Gives up a move that returned `running`, and stops at the statement that it had reached. */
  interrupt(): void {
    this.#session.interrupt();
  }

  /**
   * Stops at line `12`, at `file.rplpp:12`, `Class.method` or `method`, in both directions; with a `condition`, only
   * while that expression is not 0. A bare line is in the file of the call at `depth`.
   */
  setBreakpoint(
    where: string,
    { condition, depth = 0 }: { condition?: string; depth?: number } = {},
  ): Answer<Breakpoint> {
    return answer(() => this.#session.setBreakpoint(where, condition?.trim() || undefined, depth));
  }

  /**
   * Stops whenever the cell that a place now names, in the call at `depth`, changes or ceases to exist. The answer is
   * the watch's number.
   */
  watch(place: string | Datum, { depth = 0 }: { depth?: number } = {}): Answer<number> {
    return answer(() => this.#session.watch(place, depth));
  }

  /** The breakpoints and the watches, by number. */
  traps(): (Breakpoint | Watchpoint)[] {
    return this.#session.traps;
  }

  /** Removes a breakpoint or a watch, and says whether there was one of that number. */
  remove(id: number): boolean {
    return this.#session.remove(id);
  }

  /**
   * The value of an expression or of a range `a[10..20]`, as `EXPR = value`. In a `.pal`, of a register or a word of
   * the result.
   */
  evaluate(expression: string, options: LookOptions = {}): Answer<string> {
    return answer(() => this.#session.evaluate(expression, options));
  }

  /** As {@link Debugger.evaluate}, but the value comes with its type, and {@link Debugger.children} can open it. */
  inspect(expression: string, options: LookOptions = {}): Answer<Datum> {
    return answer(() => this.#session.inspect(expression, options));
  }

  /** A call's parameters and visible locals, and the object that it runs on. After the end, that is the main object. */
  variables(options: LookOptions = {}): Answer<{ locals: Datum[]; object: Datum }> {
    return answer(() => this.#session.variables(options));
  }

  /** At most `count` of an object's fields or an array's cells, from index `start` on. */
  children(
    parent: Datum,
    { start = 0, count = 100, radix }: { start?: number; count?: number; radix?: LookOptions["radix"] } = {},
  ): Datum[] {
    return this.#session.children(parent, wholeNumber(start), wholeNumber(count), radix);
  }

  /** The calls in progress, innermost first: at most `limit` of them, from depth `start` on. */
  frames(limit = 100, { start = 0 }: { start?: number } = {}): Frame[] {
    return this.#session.frames(wholeNumber(start), wholeNumber(limit));
  }

  /**
   * The object that holds `main`, the heap's blocks by address, free ones too, and what the allocator knows of them.
   * Of each array it gives at most `cells`. Absent for a `.pal`.
   */
  memory(
    { cells = 100 }: { cells?: number } = {},
  ): { main: Block; heap: Block[]; allocator: AllocatorState } | undefined {
    return answer(() => this.#session.memory(wholeNumber(cells))).value;
  }

  /** The main object's fields and all that they reach. At the end of a run, another can start from this. */
  state(): Answer<State> {
    return answer(() => this.#session.state());
  }

  /** The registers and the next instruction. */
  processor(): Processor {
    return this.#session.processor();
  }

  /** The code that is being run, as the lines of a `.pal`. An instruction has its address, and its source line if any. */
  listing(): { text: string; address?: number; file?: string; line?: number }[] {
    return listingOf(this.#session.loaded);
  }
}

function wholeNumber(count: number): number {
  return count > 0 ? Math.ceil(count) : 0;
}

function answer<Result>(attempt: () => Result): Answer<Result> {
  return unlessRefused<Answer<Result>>(() => ({ value: attempt() }), ([error]) => ({ error }));
}
