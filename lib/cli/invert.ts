import { invert } from "../api/rewrite.ts";
import { type Invocation, readProgram } from "./arguments.ts";
import { print, report, statusOf } from "./terminal.ts";

export async function execute({ files }: Invocation): Promise<number> {
  const program = await readProgram(files);
  const { text, ...found } = invert(program);
  await report(found, program);
  if (text !== undefined) print(text);
  return statusOf(found.errors);
}
