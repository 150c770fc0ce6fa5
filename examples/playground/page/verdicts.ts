// What became of the `// expect` lines: a mark on each, and one line under the editor.
import { StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView } from "@codemirror/view";
import type { Verdict } from "@rooplpp/rooplpp";
import { byId, html } from "./dom.ts";
import { inlineCode } from "./prose.ts";
import { plural } from "./wording.ts";

const MAX_ACTUAL_CHARACTERS = 200;
const setVerdicts = StateEffect.define<DecorationSet>();

export const verdictMarks: StateField<DecorationSet> = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (marks, { docChanged, effects }) =>
    effects.find((effect) => effect.is(setVerdicts))?.value ?? (docChanged ? Decoration.none : marks),
  provide: (field) => EditorView.decorations.from(field),
});

function shortened(text: string): string {
  return text.length > MAX_ACTUAL_CHARACTERS ? `${text.slice(0, MAX_ACTUAL_CHARACTERS)}…` : text;
}

export function markVerdicts(view: EditorView, verdicts: Verdict[]): void {
  // One comment can hold several. A failure among them is set last, and wins.
  const byLine = new Map(verdicts.toSorted((a, b) => +b.passed - +a.passed).map((verdict) => [verdict.line, verdict]));
  const marks = Array.from(byLine.values(), ({ line, passed, actual }) => {
    const attributes = { "data-verdict": passed ? "✓" : `✗ ${shortened(actual)}` };
    return Decoration.line({ class: passed ? "passed" : "failed", attributes }).range(view.state.doc.line(line).from);
  });
  view.dispatch({ effects: setVerdicts.of(Decoration.set(marks, true)) });
}

/** `passed` is about the whole test, which also wants no other error, and a way back to zero. */
export function summarise(verdicts: Verdict[], passed: boolean, goTo: (line: number) => void): void {
  const failed = verdicts.filter((verdict) => !verdict.passed);
  const { line, actual } = failed[0] ?? verdicts[0];
  const count = plural(verdicts.length, "expectation");
  const text = passed
    ? `✓ ${count} passed`
    : failed.length === 0
    ? `✗ ${count} passed, but the program does not run there and back without an error`
    : `✗ ${failed.length} of ${count} failed: got ${shortened(actual)}`;
  const button = html("button", { class: passed ? "passed" : "failed", title: `Go to line ${line}` }, text);
  button.onclick = () => goTo(line);
  byId("verdicts").replaceChildren(button);
}

/** Empties the line under the editor, or says why there is no verdict. */
export function clearSummary(reason?: string): void {
  byId("verdicts").replaceChildren(...reason ? [html("p", { class: "aside" }, ...inlineCode(reason))] : []);
}
