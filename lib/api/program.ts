// What the library's functions take for a program.
import { Refusal } from "../diagnostics/diagnostic.ts";
import { Source, type SourceFile } from "../diagnostics/source.ts";
import { type ImportReader, isSourceFile, resolveImports } from "../imports/resolve.ts";

/**
 * A program: its text, one named file, or several files that are read as if joined. An `import` finds the standard
 * library and those files. For any others, give a {@link Project}.
 */
export type ProgramText = string | SourceFile | SourceFile[] | Project;

/**
 * A program's files, and a way to get those that they import.
 *
 * ```ts
 * import { run } from "@rooplpp/rooplpp";
 * import assert from "node:assert/strict";
 *
 * const shelf = new Map([["lib/sizes.rplpp", "const WIDTH = 80"]]);
 * const text = 'import "../lib/sizes.rplpp" class Program int x method main() x += WIDTH';
 * const project = { files: [{ name: "app/main.rplpp", text }], readImport: (name: string) => shelf.get(name) };
 * assert.deepEqual(run(project).fields, { x: 80 });
 * ```
 */
export interface Project {
  /** The files that are part of the program in any case. */
  files: SourceFile[];
  /** Is asked for each imported file that is neither among `files` nor in the standard library. */
  readImport?: ImportReader;
}

/** The program with all that it imports. */
export function sourceOf(program: ProgramText): Source {
  // The command line has followed the imports already.
  if (program instanceof Source) return program;
  const { files, readImport } = projectOf(program);
  return resolveImports(files, readImport);
}

export function projectOf(program: ProgramText): Project {
  if (typeof program === "string") return { files: [{ name: "program.rplpp", text: program }] };
  const isProject = Array.isArray((program as Project)?.files) && !isSourceFile(program as SourceFile);
  const project = isProject ? program as Project : { files: [program as SourceFile].flat() };
  const { files, readImport = () => undefined } = project;
  if (files.length > 0 && files.every(isSourceFile) && typeof readImport === "function") return project;
  const message = "a program is a string, a `{ name, text }`, a list of the latter, or a `{ files, readImport }`";
  throw new Refusal({ code: "usage", message });
}
