// Every flag, and the options and the program that a command's arguments stand for.
import type { CompileOptions, StartOptions } from "../api/options.ts";
import { Refusal } from "../diagnostics/diagnostic.ts";
import { mayImport, shorten, Source } from "../diagnostics/source.ts";
import { readState, readText } from "./files.ts";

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
  allocator: { value: "NAME", help: "buddy (the default), pool, per-size, per-power, shared or merging" },
  stack: { value: "WORDS", help: "the stack's size" },
  strict: { help: "refuse the dialect, and make warnings errors" },
  output: { value: "OUT", short: "o", help: "where to write; `-` is standard output (default: FILE with .pal)" },
  check: { help: "change nothing, but list the files that are not formatted" },
  stdio: { help: "change nothing; some editors pass this" },
  help: { short: "h", help: "show this help" },
} satisfies Record<string, Flag>;

export type FlagName = keyof typeof FLAGS;

/** A command's arguments. A flag that is not given is absent, and a switch has no values. */
export interface Invocation {
  files: string[];
  flags: Partial<Record<FlagName, string[]>>;
}

export function describeFlag(name: FlagName): Flag {
  return FLAGS[name];
}

/** The files named, after those that they import. A lone file without imports does not load the code for that. */
export async function readProgram(paths: string[]): Promise<Source> {
  const files = paths.map((path) => readText(path));
  if (files.length === 1 && !mayImport(files[0].text)) return new Source(files);
  return (await import("./imports.ts")).withImports(paths, files);
}

export function numberFlag({ flags }: Invocation, name: FlagName): number | undefined {
  const text = flags[name]?.at(-1);
  return text === undefined
    ? undefined
    : wholeNumber(text) ?? usage(`\`--${name}\` takes a whole number, not \`${shorten(text)}\``);
}

function wholeNumber(text: string): number | undefined {
  const [, sign, digits] = /^([-+]?)([0-9]+|0x[0-9a-f]+|0b[01]+)$/i.exec(text.trim()) ?? [];
  return digits === undefined ? undefined : sign === "-" ? -Number(digits) : Number(digits);
}

export function compileOptions(invocation: Invocation): CompileOptions {
  return {
    unchecked: "unchecked" in invocation.flags,
    heap: numberFlag(invocation, "heap"),
    allocator: invocation.flags.allocator?.at(-1),
    stack: numberFlag(invocation, "stack"),
  };
}

export function startOptions({ files, flags }: Invocation): StartOptions {
  const set = (flags.set ?? []).map((setting) => {
    const [, name, value = ""] = /^([^=]+)=(.*)$/.exec(setting) ?? [];
    return [
      name?.trim(),
      wholeNumber(value) ??
        usage(`\`--set\` takes a field and a whole number, as in \`n=10\`, not \`${shorten(setting)}\``),
    ];
  });
  const input = flags.input?.at(-1);
  if (input === "-" && files.includes("-")) usage("standard input cannot be both the program and the state");
  return {
    set: Object.fromEntries(set),
    input: input === undefined ? undefined : readState(input),
    reverse: "reverse" in flags,
  };
}

export function usage(message: string, hint?: string): never {
  throw new Refusal({ code: "usage", message, hint });
}
