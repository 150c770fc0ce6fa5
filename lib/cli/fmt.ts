import { format } from "../api/rewrite.ts";
import { diagnose, Refusal } from "../diagnostics/diagnostic.ts";
import { Source } from "../diagnostics/source.ts";
import type { Invocation } from "./arguments.ts";
import { readText } from "./files.ts";
import { isStream, replaceFile } from "./saving.ts";
import { print, report, Status, statusOf } from "./terminal.ts";

/** Each file stands alone, so that trouble with one does not keep the others from being formatted. */
export async function execute({ files, flags }: Invocation): Promise<number> {
  let worst: number = Status.done;
  for (const path of files) {
    try {
      worst = Math.max(worst, await formatFile(path, "check" in flags));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      await report({ errors: [diagnose(error.problem)] });
      worst = Status.usage;
    }
  }
  return worst;
}

async function formatFile(path: string, onlyChecks: boolean): Promise<number> {
  const file = readText(path);
  const { text, errors } = format(file);
  await report({ errors }, new Source([file]));
  if (text === undefined) return statusOf(errors);

  // The file keeps its encoding and its kind of line ending.
  const tidy = text.replaceAll("\n", /\r\n?|\n/.exec(file.text)?.[0] ?? "\n");
  if (onlyChecks) {
    if (tidy !== file.text) print(`${file.name}\n`);
    return tidy === file.text ? Status.done : Status.rejected;
  }
  const prints = isStream(path);
  if (!prints && tidy === file.text) return Status.done;
  if (!file.encode) {
    const message = `${file.name} is neither UTF-8 nor UTF-16, so its bytes cannot be written back; save it as UTF-8`;
    throw new Refusal({ code: "unwritable-output", message });
  }
  if (prints) print(file.encode(tidy));
  else replaceFile(path, file.encode(tidy));
  return Status.done;
}
