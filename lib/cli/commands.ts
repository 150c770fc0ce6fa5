// Every command and flag, from which both parsing and help are made.

interface Flag {
  /** What the flag's value is called. Without one, it is a switch. */
  value?: string;
  short?: string;
  help: string;
}

const FLAGS = {
  json: { help: "print one JSON object, whatever the outcome" },
  set: { value: "FIELD=N", help: "start with this value in an int field; may be repeated" },
  input: { value: "STATE.json", help: "start from this state, as `run --json` prints it" },
  reverse: { help: "run `main` backwards" },
  "max-steps": { value: "N", help: "stop after N instructions" },
  engine: { value: "NAME", help: "auto (the default), interpreter or wasm" },
  stats: { help: "report steps, code size, stack and heap" },
  unchecked: { help: "leave out all run-time checks but out-of-memory" },
  heap: { value: "WORDS", help: "the heap's size, rounded up to a power of two" },
  stack: { value: "WORDS", help: "the stack's size" },
  strict: { help: "refuse the dialect, and make warnings errors" },
  output: { value: "OUT", short: "o", help: "where to write; `-` is standard output (default: FILE with .pal)" },
  check: { help: "change nothing, but list the files that are not formatted" },
  help: { short: "h", help: "show this help" },
} satisfies Record<string, Flag>;

export type FlagName = keyof typeof FLAGS;

/** A command's arguments. A flag that is not given is absent, and a switch has no values. */
export interface Invocation {
  files: string[];
  flags: Partial<Record<FlagName, string[]>>;
}

interface Command {
  summary: string;
  flags: FlagName[];
  /** Only the command that is used gets loaded. It returns the exit status. */
  load(): Promise<{ execute(invocation: Invocation): Promise<number> }>;
}

const COMPILING: FlagName[] = ["unchecked", "heap", "stack"];
const STARTING: FlagName[] = ["set", "input", "reverse"];

export const COMMANDS: ReadonlyMap<string, Command> = new Map<string, Command>([
  ["run", {
    summary: "run a program or a .pal file, and print its output and its fields",
    flags: ["json", ...STARTING, "max-steps", "engine", "stats", ...COMPILING],
    load: () => import("./run.ts"),
  }],
  ["check", { summary: "report errors and warnings", flags: ["strict", "json"], load: () => import("./check.ts") }],
  ["compile", { summary: "write a .pal file", flags: ["output", ...COMPILING], load: () => import("./compile.ts") }],
  ["invert", { summary: "print the inverse program", flags: [], load: () => import("./invert.ts") }],
  ["fmt", { summary: "format files in place, or standard input", flags: ["check"], load: () => import("./fmt.ts") }],
  ["debug", {
    summary: "step forwards and backwards",
    flags: [...STARTING, ...COMPILING],
    load: () => import("./debug.ts"),
  }],
]);

export function describeFlag(name: FlagName): Flag {
  return FLAGS[name];
}

export function help(name?: string): string {
  const command = name === undefined ? undefined : COMMANDS.get(name);
  if (!command) {
    return `rooplpp: check, compile, run and debug ROOPL++, forwards and backwards

Usage: rooplpp COMMAND FILE... [FLAGS]

${table([...COMMANDS].map(([name, { summary }]) => [name, summary]))}

Several files form one program, and \`-\` is standard input.
\`rooplpp COMMAND --help\` lists a command's flags, and \`rooplpp --version\` prints the version.
Exit status: 0 done, 1 program rejected, 2 wrong usage or unreadable input, 3 fault at run time.`;
  }
  const rows = [...command.flags, "help" as const].map((flag) => {
    const { short, value, help } = describeFlag(flag);
    return [`${short ? `-${short}, ` : ""}--${flag}${value ? ` ${value}` : ""}`, help];
  });
  return `rooplpp ${name}: ${command.summary}\n\nUsage: rooplpp ${name} FILE... [FLAGS]\n\n${table(rows)}`;
}

export function table(rows: string[][]): string {
  const width = Math.max(...rows.map(([first]) => first.length));
  return rows.map(([first, second]) => `  ${first.padEnd(width)}  ${second}`).join("\n");
}
