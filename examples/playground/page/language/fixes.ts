// Quick fixes.
import type { EditorView } from "@codemirror/view";
import { quickFixes } from "@rooplpp/editor/problems.ts";
import { analyse, changesOf } from "./analysis.ts";

export interface Fix {
  title: string;
  apply(): void;
}

/** The fixes on a position's line; with a `code`, only those for the problem that starts there. */
export function fixesAt(view: EditorView, position: number, code?: string): Fix[] {
  const { doc } = view.state;
  const analysed = analyse(view.state);
  if (!analysed) return [];
  const { analysis, base } = analysed;
  const start = base + position;
  return quickFixes(analysis, { start, end: start })
    .filter(({ problem }) => code === undefined || (problem.code === code && problem.span?.start === start))
    .map(({ title, edits }) => ({
      title,
      apply: () => {
        // A button can outlast its text by a moment.
        if (view.state.doc !== doc) return;
        view.dispatch({ changes: changesOf(edits, base), userEvent: "input.fix" });
        view.focus();
      },
    }));
}

export function fixCursorLine(view: EditorView): boolean {
  fixesAt(view, view.state.selection.main.head)[0]?.apply();
  return true;
}
