// The Debug Adapter Protocol's requests. It takes its streams and its files, and so runs on Deno and on Node alike.
import type { Motion } from "../../debug/types.ts";
import { Refusal } from "../../diagnostics/diagnostic.ts";
import { render } from "../../diagnostics/render.ts";
import { type Client, Launch, type LaunchArguments, ReportedRefusal, THREAD } from "./launch.ts";
import {
  BreakpointEvent,
  type Dap,
  DebugSession,
  Event,
  InitializedEvent,
  Response,
  TerminatedEvent,
} from "./library.ts";
import type { Files } from "./sources.ts";
import { oneLine, Traps } from "./traps.ts";

const CAPABILITIES: Dap.Capabilities = {
  supportsConfigurationDoneRequest: true,
  supportsStepBack: true,
  supportsConditionalBreakpoints: true,
  supportsFunctionBreakpoints: true,
  supportsDataBreakpoints: true,
  supportsEvaluateForHovers: true,
  supportsExceptionInfoRequest: true,
  supportsDelayedStackTraceLoading: true,
  supportsValueFormattingOptions: true,
  supportsTerminateRequest: true,
};

type Streams = Parameters<DebugSession["start"]>;

/** Serves one client, until it disconnects or one of the streams ends. */
export function serveDebugging(input: Streams[0], output: Streams[1], files: Files): Promise<void> {
  return new Promise((resolve) => new Adapter(files, output, resolve).start(input, output));
}

class Adapter extends DebugSession {
  #client: Client;
  #traps = new Traps();
  #launch?: Launch;
  #isConfigured = false;
  /** Requests are answered in order, though reading a program takes a while. */
  #queue = Promise.resolve();
  /** What the request that is being answered leads to. The protocol wants the response first. */
  #sequel?: () => unknown;

  constructor(private files: Files, private output: Streams[1], private onEnd: () => void) {
    super();
    this.#client = {
      origin: { line: 1, column: 1 },
      send: (event) => this.sendEvent(event),
      breathe: async () => {
        await this.#drained();
        await new Promise((resolve) => setTimeout(resolve));
      },
    };
  }

  override start(input: Streams[0], output: Streams[1]): void {
    const close = (): void => void this.#queue.then(() => this.#close());
    input.on("end", close).on("close", close).on("error", close);
    // Nothing more is written, not even to wait for the end: Node's standard output would fail anew, for ever.
    output.on("error", () => {
      this.#launch?.abandon();
      this.onEnd();
    });
    super.start(input, output);
  }

  /** The library would end the whole process, and even for a message that is not JSON. */
  override shutdown(): void {}

  async #close(): Promise<void> {
    this.#launch?.abandon();
    await this.#drained();
    this.onEnd();
  }

  #drained(): Promise<unknown> {
    return new Promise((resolve) => this.output.write("", resolve));
  }

  #requests: Record<string, (args: never) => object | void | Promise<void>> = {
    initialize: (
      { linesStartAt1 = true, columnsStartAt1 = true, pathFormat = "path" }: Dap.InitializeRequestArguments,
    ) => {
      if (pathFormat !== "path") refuse("this adapter takes paths, not URIs");
      this.#client.origin = { line: Number(linesStartAt1), column: Number(columnsStartAt1) };
      this.#sequel = () => this.sendEvent(new InitializedEvent());
      return CAPABILITIES;
    },
    launch: async (settings: LaunchArguments) => {
      if (this.#launch) refuse("a program has been launched already");
      const launch = this.#launch = await Launch.of(settings, this.files, this.#client, this.#traps);
      for (const breakpoint of settings.noDebug ? [] : this.#traps.attach(launch)) {
        this.sendEvent(new BreakpointEvent("changed", breakpoint));
      }
      if (this.#isConfigured) this.#sequel = () => launch.begin();
    },
    configurationDone: () => {
      if (!this.#isConfigured) this.#sequel = () => this.#launch?.begin();
      this.#isConfigured = true;
    },
    terminate: () => {
      this.#launch?.abandon();
      this.#sequel = () => this.sendEvent(new TerminatedEvent());
    },
    disconnect: () => void (this.#sequel = () => this.#close()),

    setBreakpoints: (args: Dap.SetBreakpointsArguments) => ({ breakpoints: this.#traps.setLines(args) }),
    setFunctionBreakpoints: (args: Dap.SetFunctionBreakpointsArguments) => ({
      breakpoints: this.#traps.setMethods(args),
    }),
    setDataBreakpoints: (args: Dap.SetDataBreakpointsArguments) => ({ breakpoints: this.#traps.setData(args) }),
    // A fault always stops the program.
    setExceptionBreakpoints: () => {},
    dataBreakpointInfo: (args: Dap.DataBreakpointInfoArguments) => {
      const { variables } = this.#launched;
      try {
        const datum = variables.find(args);
        if (datum.address === undefined) refuse("only a variable, a field or an array's cell can be watched");
        return { dataId: this.#traps.offer(datum), description: datum.expression, accessTypes: ["write"] };
      } catch (error) {
        if (error instanceof Refusal) return { dataId: null, description: error.message };
        throw error;
      }
    },

    continue: () => this.#move("continue"),
    next: () => this.#move("next"),
    stepIn: () => this.#move("step"),
    stepOut: () => this.#move("finish"),
    stepBack: () => this.#move("next", true),
    reverseContinue: () => this.#move("continue", true),
    pause: () => void (this.#sequel = () => this.#launch?.pause()),

    threads: () => ({ threads: [{ id: THREAD, name: "main" }] }),
    stackTrace: (args: Dap.StackTraceArguments) => this.#launched.variables.stackTrace(args),
    scopes: (args: Dap.ScopesArguments) => this.#launched.variables.scopes(args),
    variables: (args: Dap.VariablesArguments) => this.#launched.variables.variables(args),
    evaluate: (args: Dap.EvaluateArguments) => this.#launched.variables.evaluate(args),
    source: (args: Dap.SourceArguments) => ({ content: this.#launched.sources.textOf({ ...args, ...args.source }) }),
    exceptionInfo: (): Dap.ExceptionInfoResponse["body"] => {
      const { fault = refuse("the program does not stand at a fault"), sources } = this.#launched;
      const details = { message: fault.message, stackTrace: render(fault, sources.source) };
      return { exceptionId: fault.code, description: fault.message, breakMode: "always", details };
    },
  };

  get #launched(): Launch {
    return this.#launch ?? refuse("no program has been launched");
  }

  #move(motion: Motion, backwards = false): object {
    const launch = this.#launched;
    this.#sequel = () => launch.move(motion, backwards);
    return { allThreadsContinued: true };
  }

  /** The library's own version answers whatever is not implemented with an empty success. */
  protected override dispatchRequest(request: Dap.Request): void {
    this.#queue = this.#queue.then(() => this.#answer(request));
  }

  async #answer(request: Dap.Request): Promise<void> {
    const { command, arguments: args } = request;
    const response: Dap.Response = new Response(request);
    try {
      if (!Object.hasOwn(this.#requests, command)) refuse(`the request \`${command}\` is not supported`);
      response.body = await this.#requests[command]((args ?? {}) as never);
    } catch (error) {
      const message = error instanceof Refusal ? oneLine(error.problem) : `cannot answer \`${command}\`: ${error}`;
      // VS Code's dialog offers to open `launch.json`, which is no help with an error in the program.
      const shown = { id: 1, format: message, showUser: command === "launch" && !(error instanceof ReportedRefusal) };
      Object.assign(response, { success: false, message, body: { error: shown } });
    }
    this.sendResponse(response);
    // A move goes on while the next requests are answered.
    void this.#carryOut(this.#sequel);
    this.#sequel = undefined;
  }

  async #carryOut(sequel?: () => unknown): Promise<void> {
    try {
      await sequel?.();
    } catch (error) {
      this.#launch?.abandon();
      this.sendEvent(new Event("output", { category: "stderr", output: `rooplpp has a bug: ${error}\n` }));
      this.sendEvent(new TerminatedEvent());
    }
  }
}

function refuse(message: string): never {
  throw new Refusal({ code: "usage", message });
}
