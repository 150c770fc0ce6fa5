// What the debugger's commands print.
import type { Debugger } from "../../api/debugger.ts";
import { lineNamed } from "../../debug/locations.ts";
import { storyOf } from "../../debug/story.ts";
import type { Answer, Breakpoint, Datum, Frame, LookOptions, Motion, Pause, Watchpoint } from "../../debug/types.ts";
import { grouped, plural } from "../../diagnostics/diagnostic.ts";
import { type Paint, printable, render } from "../../diagnostics/render.ts";
import { shorten, type Source } from "../../diagnostics/source.ts";
import { Interruptible, print } from "../terminal.ts";
import { describeHeap } from "./heap.ts";

/** The steps between two looks at Ctrl-C. They are few, as a condition or a watch may halt the machine every few. */
const BUDGET = 2 ** 22;
const MAX_FRAMES = 30;

export class Conversation {
  isOver = false;
  #isLineOpen = false;
  /** The call that is looked at, counted from the innermost. */
  #depth = 0;

  constructor(
    private session: Debugger,
    private source: Source,
    private isReverseRun: boolean,
    private paint?: Paint,
  ) {}

  output(text: string): void {
    print(text);
    if (text) this.#isLineOpen = !text.endsWith("\n");
  }

  say(text: string): void {
    this.output(`${this.#isLineOpen ? "\n" : ""}${text}\n`);
  }

  #tell<Result>({ value, error }: Answer<Result>, say: (value: Result) => string): void {
    this.say(error ? render(error, undefined, this.paint) : say(value));
  }

  async move(motion: Motion, backwards: boolean, times: number): Promise<void> {
    const interruptible = new Interruptible();
    const goesOn = ({ reason, conditionError }: Pause): boolean =>
      reason === "step" || (reason === "breakpoint" && motion === "continue" && !conditionError);
    let pause: Pause = { reason: "step" };
    for (let left = times; left > 0 && goesOn(pause) && !interruptible.wasInterrupted; left--) {
      pause = this.session.move(motion, { backwards, budget: BUDGET });
      await interruptible.breathe();
      while (pause.reason === "running" && !interruptible.wasInterrupted) {
        pause = this.session.resume(BUDGET);
        await interruptible.breathe();
      }
    }
    interruptible.close();
    if (pause.reason === "running") this.session.interrupt();
    this.#depth = 0;
    this.#explain(pause, backwards);
    this.where();
    if (motion === "instruction") this.#instruction();
  }

  #explain({ reason, fault, changes = [], conditionError }: Pause, backwards: boolean): void {
    for (const change of changes) this.say(`Watch ${change.id}: ${storyOf(change, backwards)}`);
    if (fault) {
      this.say(render(fault, this.source, this.paint));
      this.say("Stopped at the failing line. Step back to find the cause.");
    } else if (conditionError) this.say(`Breakpoint, as its condition has no value: ${conditionError.message}.`);
    else if (reason === "breakpoint") this.say("Breakpoint.");
    else if (reason === "running") this.say("Interrupted.");
    else if (reason === "start") this.say("This is the start of the run.");
    else if (reason === "irreversible") {
      this.say("The last instruction lost information, so it cannot be stepped back over.");
    }
  }

  #frameAt(depth: number): Frame | undefined {
    return depth < 0 ? undefined : this.session.frames(1, { start: depth })[0];
  }

  where(): void {
    const [frame, { position, steps }] = [this.#frameAt(this.#depth), this.session];
    if (!position) {
      const offer = steps > 0 ? " It can still be stepped backwards." : "";
      return this.say(`The program has finished, after ${plural(steps, "step")}.${offer}`);
    }
    this.say(frame ? this.#describeFrame(frame) : `at ${printable(position.file)}:${position.line}`);
    const { file, line } = frame ?? position;
    this.say(this.#sourceLine(file, line, true));
  }

  #describeFrame({ method, file, line, isInverted, isTurnedByWithin }: Frame): string {
    const place = `${method} at ${printable(file)}:${line}`;
    const why = this.isReverseRun ? "in reverse" : "inside an uncall";
    if (isInverted && isTurnedByWithin) return `${place} (${why}, but a \`within\` runs this line forwards)`;
    if (isInverted) return `${place} (${why}: this line is about to be undone)`;
    if (isTurnedByWithin) return `${place} (leaving a \`within\`: this line is about to be undone)`;
    return this.isReverseRun ? `${place} (inside an uncall, which runs forwards in reverse)` : place;
  }

  #sourceLine(file: string, line: number, isCurrent: boolean): string {
    const text = shorten(printable(this.source.lineText(file, line)!), 200);
    return `${isCurrent ? "=>" : "  "} ${String(line).padStart(3)}  ${text}`.trimEnd();
  }

  #instruction(): void {
    const { pc, instruction } = this.session.processor();
    this.say(`next instruction, at ${pc}: ${instruction}`);
  }

  break(where: string, condition?: string): void {
    this.#tell(this.session.setBreakpoint(where, { condition, depth: this.#depth }), describeTrap);
  }

  watch(place: string): void {
    const look = { depth: this.#depth };
    this.#tell(this.session.watch(place, look), (id) => {
      const now = this.session.inspect(place, look).value!;
      const caveat = "\nThis watches the reference. For what is inside, watch a field or a cell.";
      return `Watch ${id}: ${describeDatum(now)}${now.type === "int" ? "" : caveat}`;
    });
  }

  delete(ids: number[]): void {
    const wanted = ids.length > 0 ? ids : this.session.traps().map(({ id }) => id);
    const removed = wanted.filter((id) => this.session.remove(id));
    this.say(removed.length > 0 ? `Removed ${removed.join(", ")}.` : "There is no such breakpoint or watch.");
  }

  traps(): void {
    this.say(this.session.traps().map(describeTrap).join("\n") || "There are no breakpoints or watches.");
  }

  print(expression: string, radix?: LookOptions["radix"]): void {
    this.#tell(this.session.evaluate(expression, { depth: this.#depth, radix }), (text) => text);
  }

  locals(radix?: LookOptions["radix"]): void {
    this.#tell(
      this.session.variables({ depth: this.#depth, radix }),
      ({ locals }) => locals.map(describeDatum).join("\n") || "No parameters or locals; `fields` shows the fields.",
    );
  }

  fields(radix?: LookOptions["radix"]): void {
    this.#tell(
      this.session.variables({ depth: this.#depth, radix }),
      ({ object }) =>
        this.session.children(object, { count: Infinity, radix }).map(describeDatum).join("\n") || "No fields.",
    );
  }

  /** A deep stack shows both its ends, since the outermost calls tell how it began. */
  backtrace(): void {
    const { depth } = this.session;
    const show = (start: number, count: number): void =>
      this.session.frames(count, { start })
        .forEach((frame, index) => this.say(`#${start + index}  ${this.#describeFrame(frame)}`));
    if (depth === 0) return this.say("No calls are in progress.");
    if (depth <= MAX_FRAMES + 1) return show(0, depth);
    show(0, MAX_FRAMES - 5);
    this.say(`… ${grouped(depth - MAX_FRAMES)} more calls`);
    show(depth - 5, 5);
  }

  /** Goes as far as there are calls. */
  climb(outwards: number): void {
    const depth = Math.max(0, Math.min(this.#depth + outwards, this.session.depth - 1));
    if (depth === this.#depth && outwards !== 0) this.say(`There is no call further ${outwards > 0 ? "out" : "in"}.`);
    else this.select(depth);
  }

  select(depth = this.#depth): void {
    if (depth > 0 && !this.#frameAt(depth)) return this.say(`There is no call #${depth}.`);
    this.#depth = depth;
    this.where();
  }

  list(where: string): void {
    const position = this.#frameAt(this.#depth) ?? this.session.position ??
      { file: this.source.files.at(-1)!.name, line: 0 };
    const named = where ? lineNamed(this.source, where, position.file) : position;
    if (!named) return this.say("Give a line number, after the name of one of the program's files if you like.");
    const { file } = named;
    const lines = Array.from({ length: 11 }, (_, index) => Math.max(named.line - 5, 1) + index)
      .filter((line) => this.source.lineText(file, line) !== undefined)
      .map((line) => this.#sourceLine(file, line, file === position.file && line === position.line));
    this.say(lines.join("\n") || `${file} has no line ${named.line}`);
  }

  heap(): void {
    const memory = this.session.memory();
    this.say(memory ? describeHeap(memory) : "The layout of this program's heap is not known.");
  }

  registers(): void {
    const { registers, pc, br, dir } = this.session.processor();
    const used = registers.flatMap((value, index) => value === 0 ? [] : [`$${index} = ${value}`]);
    this.say(`PC = ${pc}  BR = ${br}  DIR = ${dir}  steps = ${this.session.steps}`);
    this.say(used.join("  ") || "All registers are zero.");
    this.#instruction();
  }
}

function describeTrap(trap: Breakpoint | Watchpoint): string {
  if ("place" in trap) return `Watch ${trap.id}: ${trap.place}`;
  const { id, file, line, condition } = trap;
  return `Breakpoint ${id} at ${printable(file)}:${line}${condition ? ` if ${condition}` : ""}`;
}

function describeDatum({ name, text }: Datum): string {
  return `${name} = ${text}`;
}
