// What is wrong with a file, and how to mend it.
import type { Edit, Problem } from "../diagnostics/diagnostic.ts";
import { LIMITS } from "../diagnostics/limits.ts";
import type { Span } from "../diagnostics/source.ts";
import { type Analysis, covers } from "./analysis.ts";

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
    const edits = problem.fix?.filter(({ span }) => covers(file, span)) ?? [];
    const isNear = [problem, ...edits].some(({ span }) => span && span.start <= end && start <= span.end);
    return edits.length > 0 && isNear ? [{ title: titleOf(analysis, edits), edits, problem }] : [];
  });
}

function titleOf({ source }: Analysis, edits: Edit[]): string {
  const [old, fresh] = [edits.map(({ span }) => source.quote(span)), edits.map(({ text }) => text)].map((texts) =>
    [...new Set(texts.map((text) => text.trim()).filter(Boolean))].map((text) => `\`${text}\``).join(" and ")
  );
  if (!fresh) return `Remove ${edits.length > 1 ? "each " : ""}${old}`;
  return old ? `Replace ${old} with ${fresh}` : `Insert ${fresh}`;
}
