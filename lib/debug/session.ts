// One program under the debugger. A request that cannot be met throws a `Refusal`.
import { Register } from "../codegen/layout.ts";
import { Refusal } from "../diagnostics/diagnostic.ts";
import type { Position } from "../diagnostics/source.ts";
import { REGISTER_COUNT } from "../pisa/instructions.ts";
import type { Loaded } from "../run/program.ts";
import { intText } from "../state/display.ts";
import type { State } from "../state/format.ts";
import { Snapshot } from "../state/snapshot.ts";
import type { Machine } from "../vm/machine.ts";
import { Breakpoints } from "./breakpoints.ts";
import { findStops } from "./locations.ts";
import { addressShown, memoryOf } from "./memory.ts";
import { type Goal, Navigator } from "./navigator.ts";
import { ANY_FRAME, isLine, Stops } from "./stops.ts";
import type { Breakpoint, Change, Datum, Frame, LookOptions, Motion, Pause, Processor, Watchpoint } from "./types.ts";
import { Values } from "./values.ts";
import { View } from "./view.ts";
import { type Watch, Watches } from "./watches.ts";

const NO_VARIABLES = "has no variables, only registers such as `$3` and the words of its result";

export class Session {
  #stops: Stops;
  /** A `.pal` has neither of these two. */
  #view?: View;
  #watches?: Watches;
  #breakpoints: Breakpoints;
  #navigator: Navigator;
  /** Where `main`'s frame starts. */
  #mainBase: number;
  /** The move that is `running`. */
  #goal?: Goal;
  #lastId = 0;

  constructor(readonly loaded: Loaded, private machine: Machine) {
    this.#stops = new Stops(machine, loaded.compiled);
    this.#view = loaded.compiled && new View(loaded, machine, this.#stops);
    this.#watches = this.#view && new Watches(machine, this.#stops, this.#view);
    this.#breakpoints = new Breakpoints(loaded, machine, this.#stops, this.#view);
    this.#navigator = new Navigator(loaded, machine, this.#stops, this.#breakpoints, this.#watches);
    this.#mainBase = machine.registers[Register.stack];
  }

  get steps(): number {
    return this.machine.steps - this.#stops.firstStep;
  }

  get position(): Position | undefined {
    const { source, spans, compiled } = this.loaded;
    if (this.#stops.isFinished) return undefined;
    // A `main` that does not fit on the stack never gets to a stop.
    const span = compiled ? compiled.program.main.span : spans[this.machine.pc];
    return this.frames(0, 1)[0] ?? (span && source.position(span.start));
  }

  get previous(): Position | undefined {
    const stops = this.#stops;
    const stop = this.#view && this.steps > 0 ? stops.atPrevious(() => stops.current, isLine) : undefined;
    return stop && this.loaded.source.position(stop.span.start);
  }

  get hits(): number[] {
    return this.#navigator.hit()?.breakpoints ?? [];
  }

  move(motion: Motion, isBackward: boolean, budget: number): Pause {
    const stops = this.#stops;
    const goal: Goal = { isBackward, from: this.machine.steps };
    const base = (): number => stops.atLast(() => stops.current ? stops.frameBase : this.#mainBase);
    if (motion === "instruction" || (!this.#view && ["step", "next", "finish"].includes(motion))) {
      goal.steps = goal.from + (isBackward ? -1 : 1);
    } else if (motion === "step") goal.frame = ANY_FRAME;
    else if (motion === "next") goal.frame = base();
    else if (motion === "finish") goal.frame = base() - 1;
    else if (motion !== "continue") throw new RangeError(`there is no motion "${motion}"`);
    this.#goal = goal;
    return this.resume(budget);
  }

  seek(steps: number, budget: number): Pause {
    const [from, target] = [this.machine.steps, (Math.floor(steps) || 0) + this.#stops.firstStep];
    this.#goal = { isBackward: target < from, from, steps: target, isSeek: true };
    return this.resume(budget);
  }

  resume(budget: number): Pause {
    const goal = this.#goal;
    if (!goal) return { reason: "step" };
    const pause = this.#navigator.travel(goal, Math.max(1, Math.floor(budget)));
    if (pause.reason === "running") return pause;
    this.#goal = undefined;
    // Within a statement, a change waits for the line that it is reported at.
    const isDue = pause.reason === "watch" || pause.reason === "fault" || goal.isSeek;
    const changes = isDue ? this.#watches?.takeNews().map((watch) => this.#changeOf(watch)) ?? [] : [];
    if (changes.length === 0 || goal.isSeek) return pause;
    return pause.reason === "watch" ? { ...pause, change: changes[0], changes } : { ...pause, changes };
  }

  interrupt(): void {
    this.#goal = undefined;
    this.#navigator.settle();
    this.#watches?.takeNews();
  }

  #changeOf({ id, place, isInt, reported, word, at, hasEnded }: Watch): Change {
    const describe = (word: number): string =>
      isInt ? String(word) : word === 0 ? "nil" : `the reference @${addressShown(this.#view!.heap, word)}`;
    const values = hasEnded ? { from: describe(word) } : { from: describe(reported), to: describe(word) };
    return { id, place, ...values, at: at && this.loaded.source.position(at.start) };
  }

  setBreakpoint(where: string, condition: string | undefined, depth: number): Breakpoint {
    if (condition) this.#requireView("has no variables for a condition");
    const { compiled, source } = this.loaded;
    const file = this.frames(depth, 1)[0]?.file ?? (compiled && source.line(compiled.program.main.span.start).file);
    const breakpoint = this.#breakpoints.add(this.#lastId + 1, findStops(this.loaded, where, file), condition);
    this.#lastId++;
    return breakpoint;
  }

  watch(place: string | Datum, depth: number): number {
    const view = this.#requireView("has no places to watch");
    const text = typeof place === "string" ? place : place.expression;
    this.#watches!.add(this.#lastId + 1, text, () => view.cellOf(place, depth));
    return ++this.#lastId;
  }

  remove(id: number): boolean {
    return this.#breakpoints.remove(id) || (this.#watches?.remove(id) ?? false);
  }

  get traps(): (Breakpoint | Watchpoint)[] {
    const watches = this.#watches?.all.map(({ id, place }) => ({ id, place })) ?? [];
    return [...this.#breakpoints.all, ...watches].sort((a, b) => a.id - b.id);
  }

  evaluate(text: string, options: LookOptions): string {
    const word = this.#machineWord(text, options);
    return word ? `${text} = ${word.text}` : this.#look((view) => view.evaluate(text, options));
  }

  inspect(text: string, options: LookOptions): Datum {
    return this.#machineWord(text, options) ?? this.#look((view) => view.inspect(text, options));
  }

  /** A register, or a word of a `.pal`'s result. */
  #machineWord(name: string, { radix }: LookOptions): Datum | undefined {
    const { registers, words } = this.machine;
    const register = /^\$([0-9]|[12][0-9]|3[01])$/.exec(name)?.[1];
    const address = this.loaded.results.find(([label]) => label === name)?.[1];
    if (register === undefined && address === undefined) return undefined;
    const value = register ? registers[Number(register)] : words[address!];
    return { name, expression: name, type: "int", value, text: intText(value, radix) };
  }

  variables(options: LookOptions): { locals: Datum[]; object: Datum } {
    return this.#look((view) => view.variables(options));
  }

  children(parent: Datum, start: number, count: number, radix?: number): Datum[] {
    return parent.contents ? this.#look(({ heap }) => new Values(heap, radix).children(parent, start, count)) : [];
  }

  frames(start: number, limit: number): Frame[] {
    return this.#view ? this.#look((view) => view.frames(start, limit)) : [];
  }

  get depth(): number {
    return this.#stops.atLast(() => {
      let depth = 0;
      for (const _ of this.#stops.frames()) depth++;
      return depth;
    });
  }

  memory(cells: number): ReturnType<typeof memoryOf> {
    return this.#look(({ heap }) => memoryOf(heap, cells));
  }

  state(): State {
    return this.#look(({ heap }) => new Snapshot(heap).whole());
  }

  processor(): Processor {
    const { registers, pc, br, dir, image } = this.machine;
    const instruction = pc >= 0 && pc < image.size ? image.disassemble(pc) : "";
    return { registers: [...registers.subarray(0, REGISTER_COUNT)], pc, br, dir, instruction };
  }

  /** Within a statement, variables may be in registers, so what is shown is the state at the last stop. */
  #look<Result>(look: (view: View) => Result): Result {
    const view = this.#requireView(NO_VARIABLES);
    return this.#stops.atLast(() => look(view));
  }

  #requireView(complaint: string): View {
    if (this.#view) return this.#view;
    throw new Refusal({ code: "usage", message: `a .pal file ${complaint}` });
  }
}
