// What is wrong with a file, and how to mend it.
import type { Edit, Problem } from "../diagnostics/diagnostic.ts";
import { LIMITS } from "../diagnostics/limits.ts";
import type { Span } from "../diagnostics/source.ts";
import type { Token } from "../syntax/lexer.ts";
import { type Analysis, covers } from "./analysis.ts";
import { filledIn, lastLine } from "./snippets.ts";

/** Changes to one file, with a title for a menu. */
export interface Action {
  title: string;
  edits: Edit[];
}

/** A missing `main` is left out, since the file may be a part of a program, and so is a file that has no code yet. */
export function problemsIn(analysis: Analysis, file: string): Problem[] {
  const whole = analysis.fileSpan(file);
  return analysis.problems
    .filter(({ code, span = analysis.beginning }) => code !== "no-main" && covers(whole, { ...span, end: span.start }))
    .filter(({ code }) => code !== "unexpected-token" || analysis.tokens.length > 1)
    .sort((a, b) => (a.span?.start ?? 0) - (b.span?.start ?? 0))
    .slice(0, LIMITS.problems);
}

/** A problem's words, without its places. */
export function explanation({ message, notes = [], hint }: Problem): string {
  return [message, ...notes, ...hint ? [`hint: ${hint}`] : []].join("\n");
}

/** The fixes for the problems on the lines of a selection. */
export function quickFixes(analysis: Analysis, selection: Span): (Action & { problem: Problem })[] {
  const [start, end] = [analysis.lineAround(selection.start).start, analysis.lineAround(selection.end).end];
  const file = analysis.fileAround(start);
  return analysis.problems.flatMap((problem) => {
    const isNear = [problem, ...problem.fix ?? []].some(({ span }) => span && span.start <= end && start <= span.end);
    const edits = isNear ? (problem.fix ?? closing(analysis, problem)).filter(({ span }) => covers(file, span)) : [];
    return edits.length > 0 ? [{ title: titleOf(analysis, edits), edits, problem }] : [];
  });
}

/** Gives an unclosed block its last line, where the indentation says that it ends. The parser cannot know that. */
function closing(analysis: Analysis, { code, span }: Problem): Edit[] {
  const { tokens } = analysis;
  let index = code === "unclosed-block" ? analysis.indexAt(span!.start) : -1;
  const [opener, block] = [tokens[index], analysis.blockOf.get(tokens[index])];
  if (!block || opener.text === "switch" || (opener.text === "within" && block.words[1]?.text !== "apply")) return [];
  const indent = analysis.indentAround(opener.start);
  // The body of a `local` need not be indented.
  const least = indent.length + Number(opener.text !== "local");
  const belongs = (token: Token): boolean =>
    token.kind !== "eof" && token.start < block.bodyEnd &&
    (!token.startsLine || block.words.includes(token) || analysis.indentAround(token.start).length >= least);
  while (belongs(tokens[index + 1])) index++;
  const at = tokens[index + 1].startsLine ? analysis.lineAround(tokens[index].end).end : tokens[index].end;
  return [{ span: { start: at, end: at }, text: `\n${indent}${filledIn(lastLine(analysis, block))}` }];
}

function titleOf({ source }: Analysis, edits: Edit[]): string {
  const [old, fresh] = [edits.map(({ span }) => source.quote(span)), edits.map(({ text }) => text)].map((texts) =>
    [...new Set(texts.map((text) => text.trim()).filter(Boolean))].map((text) => `\`${text}\``).join(" and ")
  );
  if (!fresh) return `Remove ${edits.length > 1 ? "each " : ""}${old}`;
  return old ? `Replace ${old} with ${fresh}` : `Insert ${fresh}`;
}
