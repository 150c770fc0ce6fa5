// The answer to our own request, `rooplpp/inverse`.
import { invert } from "../../api/rewrite.ts";
import type { Analysis } from "../../editor/analysis.ts";
import { headings } from "../../editor/structure.ts";

/** Either `problem`, or the other two. */
export interface Inverse {
  /** What `rooplpp invert` prints, which starts with the imported files. */
  text?: string;
  /** Where the document's own first class is in that text, counted from 0. */
  line?: number;
  /** The first error, which keeps the program from having an inverse. */
  problem?: string;
}

export function inverseOfProgram(analysis: Analysis, file: string): Inverse {
  const { text, errors: [error] } = invert(analysis.source);
  if (text === undefined) {
    const place = error.file ? `${error.file.replace(/^.*[\\/]/, "")}:${error.line}: ` : "";
    return { problem: place + error.message };
  }
  const name = headings(analysis, file).find(({ meaning }) => meaning.kind === "class")?.meaning.name;
  const line = text.split("\n").findIndex((line) => `${line} `.startsWith(`class ${name} `));
  return { text, line: Math.max(line, 0) };
}
