// One program with its debugger: moves it without blocking the worker, and reports where it stands.
import { Debugger, type DebugOptions, type Pause } from "@rooplpp/rooplpp";
import type { Extent, Load, Move, Place, Program, Reply, Snapshot } from "../protocol.ts";
import { Observer, OWN_FILE, problemOf, Transcript } from "./observer.ts";
import { judge, prepare } from "./prepare.ts";
import { BUDGET, runSlice, sleep } from "./slices.ts";

/** How long to look for the end of a run, which may have none. */
const SURVEY_MILLISECONDS = 2500;
const REPORT_MILLISECONDS = 80;

type Halt = Pick<Pause, "fault"> & Pick<Snapshot, "reason">;

export class Session {
  #observer: Observer;
  #halt: Halt = { reason: "start" };
  #isBackwards = false;
  #extent: Extent = { steps: 0, isComplete: false };
  /** The line of each breakpoint, by the debugger's number for it. */
  #breakpoints = new Map<number, number>();
  /** Counts the moves. One that is under way gives up when this changes. */
  #moveCount = 0;
  #nextReport = 0;
  #isClosed = false;
  #isJudged = false;
  #pick: Snapshot["pick"];

  /** Reports a program's problems. Gives nothing if it has errors. */
  static open(program: Program, send: (reply: Reply) => void): Session | undefined {
    const transcript = new Transcript();
    const { problems, intFields, options, run } = prepare(program, (text, isUndone) => transcript.take(text, isUndone));
    if (!run) {
      send({ kind: "loaded", problems, intFields });
      return void judge(program.source, options, send);
    }
    const session = new Session(run.machine, program.source, options, transcript, send);
    send({ kind: "loaded", problems, intFields, translations: { inverse: run.inverse, pisa: session.#observer.pisa } });
    return session;
  }

  private constructor(
    private machine: Debugger,
    private source: string,
    private options: DebugOptions,
    transcript: Transcript,
    private send: (reply: Reply) => void,
  ) {
    this.#observer = new Observer(machine, transcript);
  }

  close(): void {
    this.#isClosed = true;
    this.#moveCount++;
  }

  /** Reports the first state that the page is to show. */
  async begin({ breakpoints, watches, steps = 0 }: Load, room = this.#observer.room): Promise<void> {
    this.setBreakpoints(breakpoints);
    this.#observer.watches = watches;
    this.#observer.room = room;
    this.#nextReport = performance.now() + REPORT_MILLISECONDS;
    await Promise.all([steps > 0 ? this.seek(steps) : this.#report(), this.#survey()]);
  }

  /** Finds the run's length for the slider, on a machine of its own, since a debugger keeps no history. */
  async #survey(): Promise<void> {
    const machine = Debugger.start(this.source, this.options).session!;
    const deadline = performance.now() + SURVEY_MILLISECONDS;
    let pause = machine.move("continue", { budget: BUDGET });
    while (pause.reason === "running" && performance.now() < deadline) {
      this.#extend(machine.steps, pause);
      await sleep(0);
      if (this.#isClosed || this.#extent.isComplete) return;
      pause = runSlice(machine);
    }
    this.#extend(machine.steps, pause);
  }

  /** Gives the lines that the breakpoints are really on. */
  setBreakpoints(lines: number[]): number[] {
    for (const id of this.#breakpoints.keys()) this.machine.remove(id);
    const placed = lines.flatMap((line) => this.machine.setBreakpoint(`${OWN_FILE}:${line}`).value ?? []);
    this.#breakpoints = new Map(placed.map(({ id, line }) => [id, line]));
    return [...new Set(this.#breakpoints.values())];
  }

  async move({ motion, backwards, delay }: Move): Promise<void> {
    const move = this.#begin(backwards);
    const advance = () => this.machine.move(delay ? "step" : motion, { backwards, budget: BUDGET });
    let pause = await this.#complete(advance(), move);
    while (delay && pause?.reason === "step" && this.machine.steps > 0) {
      if (this.machine.hits.length > 0) return this.#arrive({ reason: "breakpoint" });
      this.#arrive({ reason: "running" });
      await sleep(delay);
      pause = move === this.#moveCount ? await this.#complete(advance(), move) : undefined;
    }
    if (pause && move === this.#moveCount) this.#arrive(pause);
  }

  async seek(steps: number): Promise<void> {
    const move = this.#begin(steps < this.machine.steps);
    // Asking for more than the run has brings out the fault at its end, if there is one.
    const isEnd = this.#extent.isComplete && steps >= this.#extent.steps;
    const pause = await this.#complete(this.machine.seek(isEnd ? Infinity : steps, { budget: BUDGET }), move);
    if (pause && move === this.#moveCount) this.#arrive(pause);
  }

  stop(): void {
    if (this.#halt.reason !== "running") return;
    this.#begin(this.#isBackwards);
    this.#arrive({ reason: "stopped" });
  }

  /** A moving run has no values. */
  evaluate(expression: string): string | undefined {
    return this.#halt.reason === "running" ? undefined : this.#observer.inspect(expression).value?.text;
  }

  setWatches(expressions: string[]): void {
    this.#observer.watches = expressions;
    this.#report();
  }

  setRoom(room: number): void {
    this.#observer.room = room;
    this.#report();
  }

  turn(address: number, place: Place, isPicked: boolean): void {
    this.#observer.grapher.pages.turn(address, { place, isPicked });
    if (isPicked) this.#notePick("cell");
    this.#report();
  }

  focus(address?: number): void {
    this.#observer.focus = address;
    this.#notePick("object");
    this.#report();
  }

  #notePick(kind: "object" | "cell"): void {
    this.#pick = { id: (this.#pick?.id ?? 0) + 1, kind };
  }

  #begin(isBackwards: boolean): number {
    if (this.#halt.reason === "running") this.machine.interrupt();
    this.#isBackwards = isBackwards;
    return ++this.#moveCount;
  }

  /** Sees a move through. Gives nothing if another has taken its place. */
  async #complete(pause: Pause, move: number): Promise<Pause | undefined> {
    while (pause.reason === "running") {
      this.#halt = pause;
      if (performance.now() >= this.#nextReport) this.#arrive(pause);
      await sleep(0);
      if (move !== this.#moveCount) return undefined;
      pause = runSlice(this.machine);
    }
    return pause;
  }

  #arrive(halt: Halt): void {
    this.#halt = halt.reason === "step" && this.machine.steps === 0 ? { reason: "start" } : halt;
    this.#extend(this.machine.steps, halt);
    this.#report();
    if (this.#isJudged || (halt.reason !== "finished" && halt.reason !== "fault")) return;
    this.#isJudged = true;
    judge(this.source, this.options, this.send);
  }

  #extend(steps: number, { reason }: Halt): void {
    const isComplete = reason === "finished" || reason === "fault";
    if (this.#extent.isComplete || (!isComplete && steps <= this.#extent.steps)) return;
    this.#extent = { steps, isComplete };
    this.send({ kind: "extent", extent: this.#extent });
  }

  #report(): void {
    const began = performance.now();
    const { reason, fault } = this.#halt;
    const outcome = { reason, isBackwards: this.#isBackwards, fault: fault && problemOf(fault, this.source) };
    this.send({ kind: "snapshot", snapshot: { ...this.#observer.look(), ...outcome, pick: this.#pick } });
    // Looking at a large heap is slow, and should leave most of the time to the run.
    const ended = performance.now();
    this.#nextReport = ended + Math.max(REPORT_MILLISECONDS, 3 * (ended - began));
  }
}
