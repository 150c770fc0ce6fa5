import { check } from "../api/check.ts";
import { STATE_VERSION } from "../state/format.ts";
import { type Invocation, readProgram } from "./arguments.ts";
import { print, report, statusOf } from "./terminal.ts";

export async function execute({ files, flags }: Invocation): Promise<number> {
  const program = await readProgram(files);
  const found = check(program, { strict: "strict" in flags });
  if (flags.json) print(`${JSON.stringify({ version: STATE_VERSION, ...found })}\n`);
  else await report(found, program);
  return statusOf(found.errors);
}
