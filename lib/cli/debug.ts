// The debugger's conversation, in gdb's words.
import type { Answer, Block, Frame, Motion, Pause } from "../api/debugger-types.ts";
import { Debugger } from "../api/debugger.ts";
import { SLICE } from "../api/launch.ts";
import { grouped, plural } from "../diagnostics/diagnostic.ts";
import { type Paint, printable, render } from "../diagnostics/render.ts";
import { shorten, type Source } from "../diagnostics/source.ts";
import { didYouMean } from "../diagnostics/suggest.ts";
import { lineNamed } from "../debug/breakpoints.ts";
import { compileOptions, type Invocation, startOptions, usage } from "./arguments.ts";
import { readProgram } from "./files.ts";
import { inputLines } from "./prompt.ts";
import { Interruptible, painterFor, print, report, Status, statusOf, table } from "./terminal.ts";

const MAX_FRAMES = 30;
const MAX_BLOCKS = 50;

interface Command {
  /** The name, and then its short forms. */
  names: string[];
  argument?: string;
  help: string;
  act(conversation: Conversation, argument: string): void | Promise<void>;
}

const MOTIONS: [string, string[], Motion, string][] = [
  ["step", ["s"], "step", "one statement, into calls"],
  ["next", ["n"], "next", "one statement, over calls"],
  ["finish", ["fin", "f"], "finish", "out of this method"],
  ["continue", ["c"], "continue", "to a breakpoint, a watched change, a fault or the end"],
  ["stepi", ["si"], "instruction", "one PISA instruction"],
];

const COMMANDS: Command[] = [
  ...MOTIONS.flatMap(([name, short, motion, help]): Command[] => [
    {
      names: [name, ...short],
      argument: "[N]",
      help: `go ${help}`,
      act: (talk, times) => talk.move(motion, false, times),
    },
    {
      names: [`reverse-${name}`, ...short.map((form) => `r${form}`)],
      argument: "[N]",
      help: "the same, backwards",
      act: (talk, times) => talk.move(motion, true, times),
    },
  ]),
  {
    names: ["break", "b"],
    argument: "WHERE",
    help: "stop at LINE, FILE:LINE or Class.method, in both directions",
    act: (talk, where) => talk.break(where),
  },
  {
    names: ["watch", "w"],
    argument: "PLACE",
    help: "stop when it changes; backwards, at what set it",
    act: (talk, place) => talk.watch(place),
  },
  {
    names: ["delete", "d"],
    argument: "[N]",
    help: "remove breakpoint or watch N, or all",
    act: (talk, id) => talk.delete(id),
  },
  {
    names: ["info breakpoints", "info break", "info watchpoints"],
    help: "list both kinds",
    act: (talk) => talk.traps(),
  },
  {
    names: ["print", "p"],
    argument: "EXPR",
    help: "show an expression's value",
    act: (talk, text) => talk.print(text),
  },
  {
    names: ["locals", "info locals", "info args"],
    help: "show the parameters and locals",
    act: (talk) => talk.locals(),
  },
  { names: ["backtrace", "bt", "where"], help: "show the calls in progress", act: (talk) => talk.backtrace() },
  { names: ["up"], help: "let `print`, `locals` and `list` see the caller", act: (talk) => talk.select(1) },
  { names: ["down"], help: "and back again", act: (talk) => talk.select(-1) },
  {
    names: ["list", "l"],
    argument: "[[FILE:]LINE]",
    help: "show the source around a line",
    act: (talk, line) => talk.list(line),
  },
  { names: ["heap"], help: "show the heap's blocks", act: (talk) => talk.heap() },
  {
    names: ["registers", "info registers"],
    help: "show the registers that are not zero",
    act: (talk) => talk.registers(),
  },
  { names: ["help", "h"], help: "show this; Enter repeats the last command", act: (talk) => talk.help() },
  { names: ["quit", "q"], help: "leave", act: (talk) => talk.quit() },
];

export async function execute(invocation: Invocation): Promise<number> {
  if ([...invocation.files, ...invocation.flags.input ?? []].includes("-")) {
    usage("`debug` reads its commands from standard input, so it needs files");
  }
  const source = await readProgram(invocation.files);
  const { session, ...found } = Debugger.start(source, {
    ...compileOptions(invocation),
    ...startOptions(invocation),
    onOutput: (text, isUndone) => isUndone || conversation.output(text),
  });
  await report(found, source);
  if (!session) return statusOf(found.errors);
  const paint = await painterFor(Deno.stdout);
  const conversation: Conversation = new Conversation(session, source, "reverse" in invocation.flags, paint);
  await conversation.hold();
  return Status.done;
}

class Conversation {
  #isOver = false;
  #isLineOpen = false;
  /** What each breakpoint and watch is, by its number. */
  #traps = new Map<number, string>();
  /** The call that is looked at, counted from the innermost. */
  #depth = 0;

  constructor(
    private session: Debugger,
    private source: Source,
    private isReverseRun: boolean,
    private paint?: Paint,
  ) {}

  async hold(): Promise<void> {
    if (Deno.stdin.isTerminal()) this.#say("Type `help` for the commands.");
    this.#where();
    let last = "";
    for await (const line of inputLines("(rooplpp) ")) {
      last = line.trim().replace(/^info\s+/, "info ") || last;
      if (last) await this.#obey(last);
      if (this.#isOver) return;
    }
  }

  async #obey(line: string): Promise<void> {
    const [, name, argument] = /^((?:info )?\S+)\s*(.*)$/s.exec(line)!;
    const command = COMMANDS.find(({ names }) => names.includes(name));
    if (!command) {
      const hint = didYouMean(name, COMMANDS.map(({ names }) => names[0])) ?? "`help` lists them";
      this.#say(`There is no command \`${printable(shorten(name))}\`; ${hint}`);
    } else if (!argument && /^[A-Z]/.test(command.argument ?? "")) {
      this.#say(`Usage: ${command.names[0]} ${command.argument}`);
    } else await command.act(this, argument);
  }

  output(text: string): void {
    print(text);
    if (text) this.#isLineOpen = !text.endsWith("\n");
  }

  #say(text: string): void {
    this.output(`${this.#isLineOpen ? "\n" : ""}${text}\n`);
  }

  #tell<Result>({ value, error }: Answer<Result>, say: (value: Result) => string): void {
    this.#say(error ? render(error, undefined, this.paint) : say(value));
  }

  async move(motion: Motion, backwards: boolean, times: string): Promise<void> {
    if (!/^\d*$/.test(times)) return this.#say(`\`${shorten(times)}\` is not a number of times`);
    const interruptible = new Interruptible();
    let pause: Pause = { reason: "step" };
    for (
      let left = Number(times || 1);
      left > 0 && /step|breakpoint/.test(pause.reason) && !interruptible.wasInterrupted;
      left--
    ) {
      pause = this.session.move(motion, { backwards, budget: SLICE });
      await interruptible.breathe();
      while (pause.reason === "running" && !interruptible.wasInterrupted) {
        pause = this.session.resume(SLICE);
        await interruptible.breathe();
      }
      if (pause.reason === "breakpoint" && motion !== "continue") break;
    }
    interruptible.close();
    if (pause.reason === "running") this.session.interrupt();
    this.#depth = 0;
    this.#explain(pause, backwards);
    this.#where();
    if (motion === "instruction") this.#instruction();
  }

  #explain({ reason, fault, change }: Pause, backwards: boolean): void {
    if (fault) {
      this.#say(render(fault, this.source, this.paint));
      this.#say("Stopped at the failing line. Step back to find the cause.");
    } else if (change) {
      const { id, place, from, to, at } = change;
      const [before, after] = backwards ? [to, from] : [from, to];
      const story = before === undefined
        ? `begins as ${after}`
        : after === undefined
        ? `ends as ${before}`
        : `goes from ${before} to ${after}`;
      if (to === undefined) this.#traps.delete(id);
      const where = at ? ` at ${at.file}:${at.line}` : "";
      this.#say(`Watch ${id}: ${place} ${story}${where}${to === undefined ? "; the watch is removed" : ""}`);
    } else if (reason === "breakpoint") this.#say("Breakpoint.");
    else if (reason === "running") this.#say("Interrupted.");
    else if (reason === "start") this.#say("This is the start of the run.");
    else if (reason === "irreversible") {
      this.#say("The last instruction lost information, so it cannot be stepped back over.");
    }
  }

  get #frame(): Frame | undefined {
    return this.session.frames(this.#depth + 1)[this.#depth];
  }

  #where(): void {
    const [frame, { position, steps }] = [this.#frame, this.session];
    if (!position) {
      const offer = steps > 0 ? " It can still be stepped backwards." : "";
      return this.#say(`The program has finished, after ${plural(steps, "step")}.${offer}`);
    }
    this.#say(frame ? this.#describeFrame(frame) : `at ${printable(position.file)}:${position.line}`);
    const { file, line } = frame ?? position;
    this.#say(this.#sourceLine(file, line, true));
  }

  #describeFrame({ method, file, line, isInverted }: Frame): string {
    const place = `${method} at ${printable(file)}:${line}`;
    if (isInverted) {
      return `${place} (${this.isReverseRun ? "in reverse" : "inside an uncall"}: this line is about to be undone)`;
    }
    return this.isReverseRun ? `${place} (inside an uncall, which runs forwards in reverse)` : place;
  }

  #sourceLine(file: string, line: number, isCurrent: boolean): string {
    const text = shorten(printable(this.source.lineText(file, line)!), 200);
    return `${isCurrent ? "=>" : "  "} ${String(line).padStart(3)}  ${text}`.trimEnd();
  }

  #instruction(): void {
    const { pc, instruction } = this.session.processor();
    this.#say(`next instruction, at ${pc}: ${instruction}`);
  }

  break(where: string): void {
    this.#tell(this.session.setBreakpoint(where), ({ id, file, line }) => {
      this.#traps.set(id, `Breakpoint ${id} at ${printable(file)}:${line}`);
      return this.#traps.get(id)!;
    });
  }

  watch(place: string): void {
    this.#tell(this.session.watch(place), (id) => {
      this.#traps.set(id, `Watch ${id}: ${place}`);
      const now = this.session.evaluate(place).value ?? place;
      const caveat = /= -?\d+$/.test(now)
        ? ""
        : "\nThis watches the reference. For what is inside, watch a field or a cell.";
      return `Watch ${id}: ${now}${caveat}`;
    });
  }

  delete(id: string): void {
    const removed = (id ? [Number(id)] : [...this.#traps.keys()]).filter((id) => this.session.remove(id));
    for (const id of removed) this.#traps.delete(id);
    this.#say(removed.length > 0 ? `Removed ${removed.join(", ")}.` : "There is no such breakpoint or watch.");
  }

  traps(): void {
    this.#say([...this.#traps.values()].join("\n") || "There are no breakpoints or watches.");
  }

  print(expression: string): void {
    this.#tell(this.session.evaluate(expression, { depth: this.#depth }), (text) => text);
  }

  locals(): void {
    const variables = this.#frame?.variables ?? [];
    if (variables.length === 0) this.#say("No parameters or locals; `print` shows a field.");
    for (const { name } of variables) this.print(name);
  }

  backtrace(): void {
    const frames = this.session.frames(MAX_FRAMES + 1);
    if (frames.length === 0) this.#say("No calls are in progress.");
    frames.slice(0, MAX_FRAMES).forEach((frame, depth) => this.#say(`#${depth}  ${this.#describeFrame(frame)}`));
    if (frames.length > MAX_FRAMES) this.#say("… and more");
  }

  select(outwards: 1 | -1): void {
    const depth = this.#depth + outwards;
    if (!this.session.frames(depth + 1)[depth]) {
      return this.#say(`There is no call further ${outwards > 0 ? "out" : "in"}.`);
    }
    this.#depth = depth;
    this.#where();
  }

  list(where: string): void {
    const position = this.#frame ?? this.session.position ?? { file: this.source.files[0].name, line: 0 };
    const named = where ? lineNamed(this.source, where, position.file) : position;
    if (!named) return this.#say("Give a line number, after the name of one of the program's files if you like.");
    const { file } = named;
    const lines = Array.from({ length: 11 }, (_, index) => Math.max(named.line - 5, 1) + index)
      .filter((line) => this.source.lineText(file, line) !== undefined)
      .map((line) => this.#sourceLine(file, line, file === position.file && line === position.line));
    this.#say(lines.join("\n") || `${file} has no line ${named.line}`);
  }

  heap(): void {
    const blocks = this.session.memory()?.heap;
    if (!blocks) return this.#say("The layout of this program's heap is not known.");
    const live = blocks.filter(({ type }) => type);
    const free = blocks.reduce((sum, { type, words }) => type ? sum : sum + words, 0);
    const freeBlocks = plural(blocks.length - live.length, "block");
    this.#say(`${plural(live.length, "live block")}; ${plural(free, "word")} free in ${freeBlocks}`);
    for (const block of live.slice(0, MAX_BLOCKS)) {
      this.#say(`@${block.address}  ${plural(block.words, "word")}  ${shorten(describeBlock(block), 160)}`);
    }
    if (live.length > MAX_BLOCKS) this.#say(`… and ${grouped(live.length - MAX_BLOCKS)} more`);
  }

  registers(): void {
    const { registers, pc, br, dir } = this.session.processor();
    const used = registers.flatMap((value, index) => value === 0 ? [] : [`$${index} = ${value}`]);
    this.#say(`PC = ${pc}  BR = ${br}  DIR = ${dir}  steps = ${this.session.steps}`);
    this.#say(used.join("  ") || "All registers are zero.");
    this.#instruction();
  }

  help(): void {
    const usageOf = ({ names, argument = "" }: Command): string => `${names.slice(0, 2).join(", ")} ${argument}`;
    this.#say(table(COMMANDS.map((command) => [usageOf(command), command.help])));
  }

  quit(): void {
    this.#isOver = true;
  }
}

function describeBlock({ type, slots, count }: Block): string {
  const values = slots.map(({ type, value }) => type === "int" ? String(value) : value === 0 ? "nil" : `@${value}`);
  if (type!.endsWith("[]")) return `${type!.slice(0, -1)}${count}] [${values.join(", ")}]`;
  return `${type} { ${slots.map(({ name }, index) => `${name}: ${values[index]}`).join(", ")} }`;
}
