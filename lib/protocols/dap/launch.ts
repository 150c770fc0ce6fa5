// A launched program: moves it in slices, between which the client is heard, and tells the client where it stops.
import { Debugger, type DebugOptions } from "../../api/debugger.ts";
import { sourceOf } from "../../api/program.ts";
import { storyOf } from "../../debug/story.ts";
import type { Motion, Pause } from "../../debug/types.ts";
import { type Diagnostic, Refusal } from "../../diagnostics/diagnostic.ts";
import { render } from "../../diagnostics/render.ts";
import { BreakpointEvent, type Dap, Event, ExitedEvent, TerminatedEvent } from "./library.ts";
import { type Files, type Origin, Sources } from "./sources.ts";
import type { Traps } from "./traps.ts";
import { Variables } from "./variables.ts";

export const THREAD = 1;
/** Small enough for a loop that prints on every pass. */
const BUDGET = 200_000;
const SLICE_MILLISECONDS = 20;
/** As the command line's exit status. */
const FAULT_STATUS = 3;
/** Characters of JSON in a reported state. An editor copies an event between its processes, and would stall. */
const MAX_STATE_LENGTH = 2 ** 22;

export interface LaunchArguments extends Omit<DebugOptions, "input" | "onOutput"> {
  program?: string | string[];
  /** A state, or the path of one. */
  input?: string | object;
  stopOnEntry?: boolean;
  /** Stop once more at the end, from where the run can be stepped backwards. */
  stopOnExit?: boolean;
  /** End with the event `state`, whose body has a state that another run can start from, unless that is too large. */
  reportState?: boolean;
  noDebug?: boolean;
}

export interface Client {
  origin: Origin;
  send(event: Dap.Event): void;
  /** Lets requests in, and waits until the client has room for more output. */
  breathe(): Promise<void>;
}

/** A refusal that the client's console shows in full already. */
export class ReportedRefusal extends Refusal {}

export class Launch {
  readonly session: Debugger;
  readonly sources: Sources;
  readonly variables: Variables;
  /** The fault that the program stands at. */
  fault?: Diagnostic;
  /** Stands for the move that is under way, which gives up when this changes. */
  #move?: object;
  #isOver = false;
  #output = "";
  #isLineOpen = false;

  static async of(settings: LaunchArguments, files: Files, client: Client, traps: Traps): Promise<Launch> {
    const paths = [settings.program ?? []].flat();
    if (paths.length === 0 || paths.some((path) => typeof path !== "string" || !path)) {
      throw new Refusal({ code: "usage", message: "`program` must be a path or a list of paths" });
    }
    const sources = new Sources(sourceOf(await files.readProgram(paths)), files, client.origin);
    const input = typeof settings.input === "string" ? files.readState(settings.input) : settings.input ?? undefined;
    return new Launch(sources, input, settings, client, traps);
  }

  private constructor(
    sources: Sources,
    input: unknown,
    private settings: LaunchArguments,
    private client: Client,
    private traps: Traps,
  ) {
    this.sources = sources;
    const { set, reverse, allocator, unchecked, heap, stack } = settings;
    const onOutput = (text: string, isUndone: boolean): void => void (this.#output += isUndone ? "" : text);
    const options = { input, set, reverse, allocator, unchecked, heap, stack, onOutput };
    const { session, errors, warnings } = Debugger.start(sources.source, options);
    for (const diagnostic of [...warnings, ...errors]) this.#report(diagnostic);
    if (!session) {
      const [{ code, message, hint, file, line }] = errors;
      throw new ReportedRefusal({ code, message: file === undefined ? message : `${file}:${line}: ${message}`, hint });
    }
    this.session = session;
    this.variables = new Variables(session, sources);
  }

  /** A move passes the line that it starts on, so a breakpoint on the first is seen to here. */
  async begin(): Promise<void> {
    const { stopOnEntry, noDebug } = this.settings;
    const breakpoints = this.session.hits;
    if (stopOnEntry && !noDebug) this.#arrive({ reason: "start" });
    else if (breakpoints.length > 0) this.#arrive({ reason: "breakpoint", breakpoints });
    else await this.move("continue", false);
  }

  async move(motion: Motion, backwards: boolean): Promise<void> {
    const { session } = this;
    if (this.#isOver) return;
    // There is no way on from a fault, or from the end.
    if (!backwards && this.fault && motion === "continue") return this.#end(FAULT_STATUS);
    if (!backwards && !this.#move && !session.position) return this.#finish();
    const move = this.#move = {};
    this.fault = undefined;
    this.variables.forget();
    let pause = session.move(motion, { backwards, budget: BUDGET });
    for (let breath = performance.now(); pause.reason === "running"; pause = session.resume(BUDGET)) {
      if (performance.now() - breath < SLICE_MILLISECONDS) continue;
      this.#flush();
      await this.client.breathe();
      if (this.#move !== move) return;
      breath = performance.now();
    }
    this.#arrive(pause, backwards);
  }

  pause(): void {
    if (!this.#move) return;
    this.session.interrupt();
    this.#arrive({ reason: "running" });
  }

  abandon(): void {
    this.#move = undefined;
    this.#isOver = true;
  }

  #arrive({ reason, fault, changes = [], breakpoints = [], conditionError }: Pause, backwards = false): void {
    const { client, traps, settings: { noDebug, stopOnExit } } = this;
    this.#move = undefined;
    this.#flush();
    const stories = changes.map((change) => storyOf(change, backwards));
    if (conditionError) stories.push(`the condition has no value: ${conditionError.message}`);
    for (const story of stories) this.#say("console", story);
    if (fault) this.#report(fault);
    if (fault && noDebug) return this.#end(FAULT_STATUS);
    if (reason === "finished" && (noDebug || !stopOnExit)) return this.#finish();

    this.fault = fault;
    const hitBreakpointIds = traps.idsOf([...breakpoints, ...changes.map(({ id }) => id)]);
    const text = fault?.message ?? stories[0];
    const body = { ...STOPS[reason], threadId: THREAD, allThreadsStopped: true, hitBreakpointIds, text };
    for (const id of traps.dropEnded()) client.send(new BreakpointEvent("removed", { id, verified: false }));
    client.send(new Event("stopped", body));
  }

  /** Shows the fields, as `run` does. */
  #finish(): void {
    const { session } = this;
    const object = session.variables().value?.object;
    for (const { name, text } of object ? session.children(object, { count: Infinity }) : []) {
      this.#say("console", session.evaluate(name).value ?? `${name} = ${text}`);
    }
    if (this.settings.reportState) this.#reportState();
    this.#end(0);
  }

  #reportState(): void {
    const { value } = this.session.state();
    const isSmall = value && JSON.stringify(value).length <= MAX_STATE_LENGTH;
    this.client.send(new Event("state", isSmall ? { state: value } : {}));
  }

  #end(status: number): void {
    this.abandon();
    this.client.send(new ExitedEvent(status));
    this.client.send(new TerminatedEvent());
  }

  #flush(): void {
    if (!this.#output) return;
    this.client.send(new Event("output", { category: "stdout", output: this.#output }));
    this.#isLineOpen = !this.#output.endsWith("\n");
    this.#output = "";
  }

  #say(category: "console" | "stderr", text: string, place?: object): void {
    this.client.send(new Event("output", { category, output: `${this.#isLineOpen ? "\n" : ""}${text}\n`, ...place }));
    this.#isLineOpen = false;
  }

  #report(diagnostic: Diagnostic): void {
    const { severity, labels: [label] } = diagnostic;
    const category = severity === "error" ? "stderr" : "console";
    // An editor puts a link to the place beside each line that comes with it.
    const [first, ...rest] = render(diagnostic, this.sources.source).split("\n");
    this.#say(category, first, label && this.sources.place(label));
    if (rest.length > 0) this.#say(category, rest.join("\n"));
  }
}

/** What the protocol calls each way to stop. */
const STOPS: Record<Pause["reason"], { reason: string; description?: string }> = {
  step: { reason: "step" },
  breakpoint: { reason: "breakpoint" },
  watch: { reason: "data breakpoint" },
  fault: { reason: "exception", description: "Paused at the failing line" },
  running: { reason: "pause" },
  start: { reason: "entry", description: "Paused at the start of the run" },
  finished: { reason: "step", description: "Paused at the end of the run" },
  irreversible: { reason: "step", description: "Paused at an instruction that cannot be undone" },
};
