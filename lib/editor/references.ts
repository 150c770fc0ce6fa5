// Where a name is declared, where it is used, and renaming it.
import { type Problem, Refusal } from "../diagnostics/diagnostic.ts";
import { shorten, Source, type Span } from "../diagnostics/source.ts";
import { STANDARD_MODULES } from "../std/embedded.ts";
import { lex } from "../syntax/lexer.ts";
import { Analysis, covers, type Location } from "./analysis.ts";
import { type Meaning, meaningOf, originOf } from "./names.ts";
import type { Workspace } from "./workspace.ts";

/** The declaration of the name at an offset, or the start of the file that is imported there. */
export function definition(analysis: Analysis, offset: number): Span | undefined {
  const file = analysis.source.imports.find(({ span }) => covers(span, { start: offset, end: offset }))?.file;
  if (file === undefined) return meaningOf(analysis, analysis.indexAt(offset))?.declared;
  const { start } = analysis.fileSpan(file);
  return { start, end: start };
}

/** The indices of the tokens that mean the same in one program. A method counts as one with its overrides. */
export function mentions(analysis: Analysis, meaning: Meaning): number[] {
  const origin = originOf(analysis, meaning);
  if (!origin) return [];
  return indicesOf(analysis, [meaning.name]).filter((index) => originAt(analysis, index) === origin.start);
}

/** Every mention of the name at an offset, in all files of the workspace. */
export function references(workspace: Workspace, analysis: Analysis, offset: number, declarations = true): Location[] {
  return locations(
    everywhere(workspace, analysis, offset).map(([program, indices]) => {
      const isUse = (index: number): boolean =>
        meaningOf(program, index)!.declared!.start !== program.tokens[index].start;
      return [program, declarations ? indices : indices.filter(isUse)];
    }),
  );
}

/** The name at an offset, or a refusal that says why it cannot be renamed. */
export function renamable(analysis: Analysis, offset: number): Span {
  const index = analysis.indexAt(offset);
  const meaning = meaningOf(analysis, index);
  const origin = meaning && originOf(analysis, meaning);
  if (!meaning || !origin) return refuse("there is no declared name here");
  if (meaning.kind === "method" && meaning.name === "main") refuse("a program starts at `main`, so that name stays");
  const { file } = analysis.source.line(origin.start);
  if (STANDARD_MODULES.has(file)) refuse(`\`${meaning.name}\` belongs to "${file}"`);
  return analysis.tokens[index];
}

/** The places at which to write the new name. It refuses if any name would then mean something else. */
export function rename(workspace: Workspace, analysis: Analysis, offset: number, name: string): Location[] {
  const old = analysis.source.slice(renamable(analysis, offset));
  const [{ kind, text }] = lex(name).tokens;
  if (text !== name || kind !== "name") {
    refuse(`\`${shorten(name)}\` is ${text === name && kind === "keyword" ? "a reserved word" : "not a name"}`);
  }
  const found = everywhere(workspace, analysis, offset);
  for (const [program, indices] of found) {
    const clash = clashIn(program, renamed(program, indices, name), [old, name]);
    if (clash) refuse(`cannot rename \`${old}\` to \`${name}\`: ${clash}`);
  }
  return locations(found);
}

type Found = [program: Analysis, indices: number[]];

function everywhere(workspace: Workspace, analysis: Analysis, offset: number): Found[] {
  const meaning = meaningOf(analysis, analysis.indexAt(offset));
  const origin = meaning && originOf(analysis, meaning);
  if (!meaning || !origin) return [];
  const { file, range } = analysis.locate(origin);
  const isPrivate = meaning.kind === "local" || meaning.kind === "parameter";
  return [...new Set([analysis, ...isPrivate ? [] : workspace.programsOver(file)])].map((program) => {
    const same = meaningOf(program, program.indexAt(program.offsetAt(file, range.start)));
    return [program, same ? mentions(program, same) : []];
  });
}

/** A file that is in several programs is listed once. */
function locations(found: Found[]): Location[] {
  const all = found.flatMap(([program, indices]) => indices.map((index) => program.locate(program.tokens[index])));
  return [...new Map(all.map((location) => [JSON.stringify(location), location])).values()];
}

function renamed({ source, tokens }: Analysis, indices: number[], name: string): Analysis {
  let [start, next] = [0, 0];
  const files = source.files.map((file) => {
    const end = start + file.text.length;
    let text = "";
    for (; tokens[indices[next]]?.start < end; start = tokens[indices[next++]].end) {
      text += source.text.slice(start, tokens[indices[next]].start) + name;
    }
    text += source.text.slice(start, end);
    start = end + 1;
    return { name: file.name, text };
  });
  return new Analysis(new Source(files, source.imports));
}

/** The two programs have the same tokens but for some names, so an index means the same place in both. */
function clashIn(before: Analysis, after: Analysis, names: string[]): string | undefined {
  const indexOf = (program: Analysis, offset?: number): number => offset === undefined ? -1 : program.indexAt(offset);
  const errorsOf = (program: Analysis): Map<string, Problem> =>
    new Map(
      // After some errors the checker holds back its own. The spans of the imports have not moved with the text.
      [...program.problems, ...program.declarations.problems]
        .filter(({ severity, code }) => severity !== "warning" && code !== "missing-import")
        .map((problem) => [`${problem.code} ${indexOf(program, problem.span?.start)}`, problem]),
    );
  const known = errorsOf(before);
  const error = [...errorsOf(after)].find(([key]) => !known.has(key))?.[1];
  if (error?.code === "duplicate-name") return error.message.replace(" is declared", " would be declared");

  for (const index of indicesOf(before, names)) {
    const [was, is] = [before, after].map((program) => indexOf(program, originAt(program, index)));
    if (was === is || !meaningOf(before, index)) continue;
    const place = (index: number): string => {
      const { file, line } = before.source.line(before.tokens[index].start);
      return `line ${line}${before.source.files.length > 1 ? ` of ${file.replace(/.*\//, "")}` : ""}`;
    };
    const other = is < 0 ? "nothing" : `the ${meaningOf(after, is)!.kind} declared on ${place(is)}`;
    return `on ${place(index)}, \`${after.tokens[index].text}\` would then stand for ${other}`;
  }
  return error && `that would be an error (${error.message})`;
}

function originAt(analysis: Analysis, index: number): number | undefined {
  const meaning = meaningOf(analysis, index);
  return meaning && originOf(analysis, meaning)?.start;
}

function indicesOf({ tokens }: Analysis, names: string[]): number[] {
  return [...tokens.keys()].filter((index) => names.includes(tokens[index].text));
}

function refuse(message: string): never {
  throw new Refusal({ code: "usage", message });
}
