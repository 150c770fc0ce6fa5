// What `lib/editor` knows about the text. It is asked here and not in the worker, because Enter cannot wait for a run.
import type { ChangeSpec, EditorState, Text } from "@codemirror/state";
import type { Analysis } from "@rooplpp/editor/analysis.ts";
import type { Action } from "@rooplpp/editor/problems.ts";
import { Workspace } from "@rooplpp/editor/workspace.ts";

/** Each keystroke may check the whole text again. A longer one is edited as plain text, so that typing stays fluent. */
const MAX_ANALYSED_CHARACTERS = 200_000;
const FILE = "program.rplpp";

export interface Analysed {
  analysis: Analysis;
  /** The analysis counts its offsets from the first imported file. This is where the editor's text starts. */
  base: number;
}

let latest: { doc: Text; analysed: Analysed } | undefined;

export function analyse({ doc }: EditorState): Analysed | undefined {
  if (doc.length > MAX_ANALYSED_CHARACTERS) return undefined;
  if (latest?.doc !== doc) {
    const text = doc.toString();
    const analysis = new Workspace({ read: (name) => name === FILE ? text : undefined, names: () => [] }).analyse(FILE);
    latest = { doc, analysed: { analysis, base: analysis.fileSpan(FILE).start } };
  }
  return latest.analysed;
}

export function changesOf(edits: Action["edits"], base: number): ChangeSpec {
  return edits.map(({ span, text }) => ({ from: span.start - base, to: span.end - base, insert: text }));
}
