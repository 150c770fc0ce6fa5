// Every command, from which both parsing and help are made. A command's own file must not import this one.
import { Refusal } from "../diagnostics/diagnostic.ts";
import { shorten } from "../diagnostics/source.ts";
import { didYouMean } from "../diagnostics/suggest.ts";
import { describeFlag, type FlagName, type Invocation, usage } from "./arguments.ts";
import { table } from "./terminal.ts";

interface Command {
  summary: string;
  flags: FlagName[];
  /** A server takes no files: an editor starts it, and talks to it on the standard streams. */
  isServer?: boolean;
  /** Only the command that is used gets loaded. It returns the exit status. */
  load(): Promise<{ execute(invocation: Invocation): Promise<number> }>;
}

const COMPILING: FlagName[] = ["unchecked", "heap", "allocator", "stack"];
const STARTING: FlagName[] = ["set", "input", "reverse"];

export const COMMANDS: ReadonlyMap<string, Command> = new Map<string, Command>([
  ["run", {
    summary: "run a program or a .pal file, and print its output and its fields",
    flags: ["json", ...STARTING, "max-steps", "engine", "stats", ...COMPILING],
    load: () => import("./run.ts"),
  }],
  ["check", { summary: "report errors and warnings", flags: ["strict", "json"], load: () => import("./check.ts") }],
  ["test", {
    summary: "check programs against their `// expect` comments; a FILE may be a folder",
    flags: ["json", "max-steps", ...COMPILING],
    load: () => import("./test.ts"),
  }],
  ["compile", { summary: "write a .pal file", flags: ["output", ...COMPILING], load: () => import("./compile.ts") }],
  ["invert", { summary: "print the inverse program", flags: [], load: () => import("./invert.ts") }],
  ["fmt", { summary: "format files in place, or standard input", flags: ["check"], load: () => import("./fmt.ts") }],
  ["debug", {
    summary: "step forwards and backwards",
    flags: [...STARTING, ...COMPILING],
    load: () => import("./debug.ts"),
  }],
  ["lsp", { summary: "serve an editor, as a language server", flags: ["stdio"], isServer: true, load: server("lsp") }],
  ["dap", { summary: "serve an editor, as a debug adapter", flags: [], isServer: true, load: server("dap") }],
]);

/**
 * Deno follows every `import()` that it can read, so each command would download and load the servers' libraries.
 * It cannot read a computed name. `docs/editors.md` says what that means for shipping.
 */
function server(name: string): Command["load"] {
  return () => {
    const module = new URL(name + (import.meta.url.endsWith(".ts") ? ".ts" : ".js"), import.meta.url).href;
    return import(module).catch((error) => {
      const hint = `its first start downloads a library from npm; a bundle needs ${name}.js beside it`;
      throw new Refusal({ code: "unreadable-input", message: `cannot load \`${name}\`: ${error.message}`, hint });
    });
  };
}

// Deno does not open the standard streams by their paths without -A.
const inputPath = (path: string): string => /^\/(dev\/stdin|(dev|proc\/self)\/fd\/0)$/.test(path) ? "-" : path;
const outputPath = (path: string): string => /^\/(dev\/stdout|(dev|proc\/self)\/fd\/1)$/.test(path) ? "-" : path;
const PATH_FLAGS: Partial<Record<FlagName, typeof inputPath>> = { input: inputPath, output: outputPath };

/** Node's `parseArgs` reads the same, but loading it would take a tenth of a short run. */
export function parseInvocation(command: string, known: FlagName[], args: string[]): Invocation {
  const invocation: Invocation = { files: [], flags: {} };
  const rest = [...args];
  for (let arg = rest.shift(); arg !== undefined; arg = rest.shift()) {
    if (arg === "--" || arg === "-" || !arg.startsWith("-")) {
      invocation.files.push(...(arg === "--" ? rest.splice(0) : [arg]).map(inputPath));
      continue;
    }
    const [, written, attached] = /^(--.[^=]*|-.)(.*)$/s.exec(arg)!;
    const name = known.find((name) => written === `--${name}` || written === `-${describeFlag(name).short}`) ?? usage(
      `\`${command}\` has no flag \`${shorten(written)}\``,
      hintFor(written.replace(/^--?/, ""), command, known),
    );
    const { value } = describeFlag(name);
    let given = "";
    if (value) {
      given = attached ? attached.replace(/^=/, "") : rest.shift() ?? "";
      if (!given || given.startsWith("--")) usage(`\`${written}\` needs a value: ${value}`);
    } else if (attached.startsWith("=")) usage(`\`${written}\` takes no value`);
    else if (attached) rest.unshift(`-${attached}`);
    (invocation.flags[name] ??= []).push(PATH_FLAGS[name]?.(given) ?? given);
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

export function help(name?: string): string {
  const command = name === undefined ? undefined : COMMANDS.get(name);
  if (!command) {
    return `rooplpp: check, compile, run and debug ROOPL++, forwards and backwards

Usage: rooplpp COMMAND FILE... [FLAGS]

${table([...COMMANDS].map(([name, { summary }]) => [name, summary]))}

Several files form one program, and \`-\` is standard input.
\`rooplpp COMMAND --help\` lists a command's flags, and \`rooplpp --version\` prints the version.
Exit status: 0 done, 1 program rejected or test failed, 2 wrong usage or unreadable input, 3 fault at run time.`;
  }
  const rows = [...command.flags, "help" as const].map((flag) => {
    const { short, value, help } = describeFlag(flag);
    return [`${short ? `-${short}, ` : ""}--${flag}${value ? ` ${value}` : ""}`, help];
  });
  const files = command.isServer ? "" : " FILE...";
  return `rooplpp ${name}: ${command.summary}\n\nUsage: rooplpp ${name}${files} [FLAGS]\n\n${table(rows)}`;
}
