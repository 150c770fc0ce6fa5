// The debugger's commands, in gdb's words.
import { Debugger } from "../api/debugger.ts";
import type { LookOptions, Motion } from "../debug/types.ts";
import { printable } from "../diagnostics/render.ts";
import { shorten } from "../diagnostics/source.ts";
import { didYouMean } from "../diagnostics/suggest.ts";
import { compileOptions, type Invocation, readProgram, startOptions, usage } from "./arguments.ts";
import { Conversation } from "./debug/conversation.ts";
import { inputLines } from "./prompt.ts";
import { painterFor, report, Status, statusOf, table } from "./terminal.ts";

interface Command {
  /** The name, and then its short forms. */
  names: string[];
  /** How the help writes the argument, and what it must match. Without one, the command has no use for one. */
  argument?: [usage: string, pattern: RegExp];
  /** Whether `/x` may follow the name. */
  hasFormat?: boolean;
  help: string;
  /** `parts` are the pattern's groups. */
  act(conversation: Conversation, parts: string[], radix?: LookOptions["radix"]): void | Promise<void>;
}

const FORMATS = new Map<string, LookOptions["radix"]>([["x", 16], ["t", 2], ["d", 10]]);
const COUNT: Command["argument"] = ["[N]", /^(\d+)?$/];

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
      argument: COUNT,
      help: `go ${help}`,
      act: (talk, [times = "1"]) => talk.move(motion, false, Number(times)),
    },
    {
      names: [`reverse-${name}`, ...short.map((form) => `r${form}`)],
      argument: COUNT,
      help: "the same, backwards",
      act: (talk, [times = "1"]) => talk.move(motion, true, Number(times)),
    },
  ]),
  {
    names: ["break", "b"],
    argument: ["WHERE [if EXPR]", /^(?!if\b)(.+?)(?:\s+if\b\s*(.+))?(?<!\sif)$/s],
    help: "stop at LINE, FILE:LINE or Class.method, in both directions",
    act: (talk, [where, condition]) => talk.break(where, condition),
  },
  {
    names: ["watch", "w"],
    argument: ["PLACE", /^(.+)$/s],
    help: "stop when it changes; backwards, at what set it",
    act: (talk, [place]) => talk.watch(place),
  },
  {
    names: ["delete", "d"],
    argument: ["[N...]", /^([\d\s]*)$/],
    help: "remove these breakpoints or watches, or all",
    act: (talk, [ids]) => talk.delete(ids.match(/\d+/g)?.map(Number) ?? []),
  },
  {
    names: ["info breakpoints", "info break", "info watchpoints", "info b"],
    help: "list both kinds",
    act: (talk) => talk.traps(),
  },
  {
    names: ["print", "p"],
    argument: ["EXPR", /^(.+)$/s],
    hasFormat: true,
    help: "show a value, or cells a[10..20]; print/x in hex, print/t in binary",
    act: (talk, [text], radix) => talk.print(text, radix),
  },
  {
    names: ["locals", "info locals", "info args"],
    hasFormat: true,
    help: "show the parameters and locals, each on one line",
    act: (talk, _, radix) => talk.locals(radix),
  },
  {
    names: ["fields", "info fields"],
    hasFormat: true,
    help: "the same for the fields of this method's object",
    act: (talk, _, radix) => talk.fields(radix),
  },
  { names: ["backtrace", "bt", "where"], help: "show the calls in progress", act: (talk) => talk.backtrace() },
  {
    names: ["up"],
    argument: COUNT,
    help: "look at the caller: its variables, and its file",
    act: (talk, [calls = "1"]) => talk.climb(Number(calls)),
  },
  { names: ["down"], argument: COUNT, help: "and back again", act: (talk, [calls = "1"]) => talk.climb(-calls) },
  {
    names: ["frame"],
    argument: COUNT,
    help: "look at call N of the backtrace",
    act: (talk, [depth]) => talk.select(depth === undefined ? undefined : Number(depth)),
  },
  {
    names: ["list", "l"],
    argument: ["[[FILE:]LINE]", /^(.*)$/s],
    help: "show the source around a line",
    act: (talk, [line]) => talk.list(line),
  },
  { names: ["heap"], help: "show the heap's blocks", act: (talk) => talk.heap() },
  {
    names: ["registers", "info registers"],
    help: "show the registers that are not zero",
    act: (talk) => talk.registers(),
  },
  {
    names: ["help", "h"],
    help: "show this; Enter repeats the last command",
    act: (talk) => talk.say(table(COMMANDS.map((command) => [usageOf(command, 2), command.help]))),
  },
  { names: ["quit", "q"], help: "leave", act: (talk) => void (talk.isOver = true) },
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
  if (Deno.stdin.isTerminal()) conversation.say("Type `help` for the commands.");
  conversation.where();
  let last = "";
  for await (const line of inputLines("(rooplpp) ")) {
    last = line.trim().replace(/^info\s+/, "info ") || last;
    if (last) await obey(conversation, last);
    if (conversation.isOver) break;
  }
  return Status.done;
}

async function obey(conversation: Conversation, line: string): Promise<void> {
  const [, name, format, argument] = /^((?:info )?\S[^\s/]*)\s*(?:\/(\w*))?\s*(.*)$/s.exec(line)!;
  const command = COMMANDS.find(({ names }) => names.includes(name));
  if (!command) {
    const hint = didYouMean(name, COMMANDS.map(({ names }) => names[0])) ?? "`help` lists them";
    return conversation.say(`There is no command \`${printable(shorten(name))}\`; ${hint}`);
  }
  if (command.hasFormat && format !== undefined && !FORMATS.has(format)) {
    return conversation.say("The formats are /x for hexadecimal, /t for binary and /d for decimal.");
  }
  // Elsewhere, a slash starts a path.
  const rest = command.hasFormat ? argument : line.slice(name.length).trim();
  const parts = command.argument ? command.argument[1].exec(rest)?.slice(1) : [];
  if (parts) await command.act(conversation, parts, FORMATS.get(format));
  else conversation.say(`Usage: ${usageOf(command, 1)}`);
}

function usageOf({ names, argument }: Command, forms: number): string {
  return `${names.slice(0, forms).join(", ")} ${argument?.[0] ?? ""}`;
}
