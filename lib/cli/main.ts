import { diagnose, Refusal } from "../diagnostics/diagnostic.ts";
import { shorten } from "../diagnostics/source.ts";
import { didYouMean } from "../diagnostics/suggest.ts";
import { emptyResult } from "../state/format.ts";
import { usage } from "./arguments.ts";
import { COMMANDS, help, parseInvocation } from "./commands.ts";
import { print, printError, report, Status, statusOf } from "./terminal.ts";

/** A package made by `deno pack` has no `deno.json` to read this from. A test keeps the two equal. */
const VERSION = "0.1.0";

/** Runs the command line, and returns its exit status. */
export async function main(args: string[]): Promise<number> {
  try {
    return await dispatch(args);
  } catch (error) {
    const isOurs = !(error instanceof Refusal);
    const problem = isOurs
      ? { code: "internal", message: `rooplpp has a bug: ${error}`, hint: "please report it, with the program" }
      : error.problem;
    const errors = [diagnose(problem)];
    if (args.includes("--json")) print(`${JSON.stringify({ ...emptyResult(), errors })}\n`);
    else await report({ errors });
    return isOurs ? Status.internal : statusOf(errors);
  }
}

async function dispatch([name, ...args]: string[]): Promise<number> {
  if (name === undefined) {
    printError(`${help()}\n`);
    return Status.usage;
  }
  if (name === "--version" || name === "-V") return done(`rooplpp ${VERSION}`);
  if (name === "--help" || name === "-h" || name === "help") return done(help(args[0]));
  if (name.startsWith("--")) usage(`the command comes before \`${shorten(name)}\``, "see `rooplpp --help`");
  const command = COMMANDS.get(name) ?? usage(
    `there is no command \`${shorten(name)}\``,
    /\.(rplpp|rpl|pal)$/.test(name)
      ? `to run it, write \`rooplpp run ${name}\``
      : didYouMean(name, COMMANDS.keys()) ?? "see `rooplpp --help`",
  );
  const invocation = parseInvocation(name, [...command.flags, "help"], args);
  if (invocation.flags.help) return done(help(name));
  if (command.isServer) {
    if (invocation.files.length > 0) usage(`\`${name}\` takes no file`, "an editor starts it, and names the files");
  } else if (invocation.files.length === 0) usage(`\`${name}\` needs a file, or \`-\` for standard input`);
  return await (await command.load()).execute(invocation);
}

function done(text: string): number {
  print(`${text}\n`);
  return Status.done;
}
