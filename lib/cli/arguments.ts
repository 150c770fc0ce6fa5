import type { CompileOptions, StartOptions } from "../api/options.ts";
import { Refusal } from "../diagnostics/diagnostic.ts";
import { shorten } from "../diagnostics/source.ts";
import { didYouMean } from "../diagnostics/suggest.ts";
import { builtins } from "./builtins.ts";
import { COMMANDS, describeFlag, type FlagName, type Invocation } from "./commands.ts";
import { readState } from "./files.ts";

export async function parseInvocation(command: string, known: FlagName[], args: string[]): Promise<Invocation> {
  if (!args.some((arg) => /^-./.test(arg))) return { files: args, flags: {} };
  const { parseArgs } = await builtins();
  const options = Object.fromEntries(known.map((name) => {
    const { value, short } = describeFlag(name);
    return [name, { type: value ? "string" as const : "boolean" as const, ...(short && { short }) }];
  }));
  const invocation: Invocation = { files: [], flags: {} };
  // Not strict, so that the messages are ours.
  for (const token of parseArgs({ args, options, strict: false, tokens: true }).tokens) {
    if (token.kind === "positional") invocation.files.push(token.value);
    if (token.kind !== "option") continue;
    const name = known.find((name) => name === token.name) ?? usage(
      `\`${command}\` has no flag \`${shorten(token.rawName)}\``,
      hintFor(token.name, command, known),
    );
    const { value } = describeFlag(name);
    if (value && (!token.value || token.value.startsWith("--"))) {
      usage(`\`${token.rawName}\` needs a value: ${value}`);
    }
    if (!value && token.value !== undefined) usage(`\`${token.rawName}\` takes no value`);
    (invocation.flags[name] ??= []).push(token.value ?? "");
  }
  const stray = invocation.flags.set && invocation.files.find((file) => /^\w+=-?\w+$/.test(file));
  if (stray) usage(`\`--set\` takes one field`, `repeat it: \`--set ${stray}\``);
  return invocation;
}

function hintFor(flag: string, command: string, known: FlagName[]): string {
  const owner = [...COMMANDS].find(([, { flags }]) => flags.some((name) => name === flag))?.[0];
  if (owner) return `it is a flag of \`${owner}\``;
  return didYouMean(`--${flag}`, known.map((name) => `--${name}`)) ?? `see \`rooplpp ${command} --help\``;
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
