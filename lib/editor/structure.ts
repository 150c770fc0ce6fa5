// A file's outline, what can be folded in it, and what belongs together.
import type { Span } from "../diagnostics/source.ts";
import { type Analysis, covers } from "./analysis.ts";
import { type Meaning, meaningOf } from "./names.ts";
import { mentions } from "./references.ts";

export interface Heading {
  meaning: Meaning;
  /** All of the declaration, with its body. */
  span: Span;
  members: Heading[];
}

/** A file's constants and classes, with the fields and methods of each. */
export function headings(analysis: Analysis, file: string): Heading[] {
  const { tokens } = analysis;
  const fields = new Map(analysis.program.classes.map(({ header, fields }) => [header.start, fields]));
  const top: Heading[] = [];
  for (const { keyword, start, end } of analysis.sections) {
    if (!covers(analysis.fileSpan(file), keyword)) continue;
    const index = analysis.indexAt(start) + 1;
    const meaning = meaningOf(analysis, index);
    const parent = keyword.text === "method" ? top.at(-1) : undefined;
    if (parent) parent.span.end = end;
    if (meaning?.declared?.start !== tokens[index].start) continue;
    const members = (fields.get(start) ?? []).flatMap(({ name, span }) => {
      const meaning = meaningOf(analysis, analysis.indexAt(name.span.start));
      return meaning?.declared?.start === name.span.start ? [{ meaning, span, members: [] }] : [];
    });
    (parent?.members ?? top).push({ meaning, span: { start, end }, members });
  }
  return top;
}

/** Lines that can be hidden behind the first of them. Like a {@link Point}'s, they count from 0. */
export interface Fold {
  startLine: number;
  endLine: number;
  kind?: "comment";
}

/** Classes, methods, each part of a block, and runs of comments. A block's last line stays in sight. */
export function folds(analysis: Analysis, file: string): Fold[] {
  const whole = analysis.fileSpan(file);
  const lineOf = (offset: number): number => analysis.source.line(offset).line - 1;
  const fold = ({ start, end }: Span): Fold => ({ startLine: lineOf(start), endLine: lineOf(end) });
  const all = headings(analysis, file).flatMap((heading) => [heading, ...heading.members]).map(({ span }) =>
    fold(span)
  );

  for (const { words, bodyEnd, isClosed } of analysis.outline.blocks) {
    if (!covers(whole, words[0])) continue;
    const upTo = (word: Span, next: number): Fold =>
      fold({ start: word.start, end: Math.min(analysis.tokens[analysis.indexBefore(next)].end, whole.end) });
    // The arms of a `switch` lie within it, whereas the parts of another block follow one another.
    if (words[0].text === "switch") all.push(upTo(words[0], bodyEnd));
    words.slice(0, isClosed ? -1 : undefined).forEach((word, i) =>
      all.push(upTo(word, words[i + 1]?.start ?? bodyEnd))
    );
  }

  for (const comment of analysis.program.comments) {
    if (!covers(whole, comment) || !standsAlone(analysis, comment)) continue;
    const [run, line] = [all.at(-1), lineOf(comment.start)];
    if (run?.kind === "comment" && run.endLine === line - 1) run.endLine = line;
    else all.push({ startLine: line, endLine: line, kind: "comment" });
  }
  return all.filter(({ startLine, endLine }) => startLine < endLine).sort((a, b) => a.startLine - b.startLine);
}

/** Whether only white space comes before a span on its line. */
function standsAlone(analysis: Analysis, { start }: Span): boolean {
  return analysis.source.slice({ start: analysis.lineAround(start).start, end: start }).trim() === "";
}

/** On a block's keyword, all its keywords; on a name, its mentions in that file. */
export function highlights(analysis: Analysis, offset: number): Span[] {
  const { tokens } = analysis;
  const index = analysis.indexAt(offset);
  const block = analysis.blockOf.get(tokens[index]);
  if (block) return block.words;
  const meaning = meaningOf(analysis, index);
  const file = analysis.fileAround(offset);
  return meaning ? mentions(analysis, meaning).map((index) => tokens[index]).filter((span) => covers(file, span)) : [];
}
