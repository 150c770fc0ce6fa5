import { compile } from "../api/compile.ts";
import { compileOptions, type Invocation, readProgram, usage } from "./arguments.ts";
import { isSameFile, isStream, replaceFile } from "./saving.ts";
import { print, report, statusOf } from "./terminal.ts";

export async function execute(invocation: Invocation): Promise<number> {
  const { files, flags } = invocation;
  const program = await readProgram(files);
  const { text, ...found } = compile(program, compileOptions(invocation));
  await report(found, program);
  if (text === undefined) return statusOf(found.errors);

  const output = flags.output?.at(-1) ?? (isStream(files[0]) ? "-" : `${files[0].replace(/\.[^./\\]*$/, "")}.pal`);
  if (output === "-") print(text);
  else if (/\.rpl(pp)?$/i.test(output) || program.files.some(({ name }) => isSameFile(name, output))) {
    usage(`${output} is a source file's name, so it is not overwritten`, "give `-o` a name that ends in .pal");
  } else replaceFile(output, new TextEncoder().encode(text));
  return statusOf([]);
}
