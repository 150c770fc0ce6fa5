// The list of what may be written at the cursor.
import {
  acceptCompletion,
  autocompletion,
  type Completion as Option,
  type CompletionContext,
  completionKeymap,
  type CompletionResult,
  insertCompletionText,
  selectedCompletion,
  snippet,
} from "@codemirror/autocomplete";
import { EditorState, type Extension, Prec } from "@codemirror/state";
import { type EditorView, keymap } from "@codemirror/view";
import { complete, type Completion } from "@rooplpp/editor/completion.ts";
import { html } from "../dom.ts";
import { inlineCode } from "../prose.ts";
import { analyse, changesOf } from "./analysis.ts";

/** The list opens by itself in a word, after `.` or `::`, and in the path of an import. */
const INVITATION = /(?:[\w']|[^.]\.|::|import\s+"[^"]*)$/;
/** CodeMirror takes a boost down to this, and still puts a better match first. */
const LOWEST_BOOST = -99;

function optionsAt(context: CompletionContext): CompletionResult | null {
  const analysed = (context.explicit || context.matchBefore(INVITATION)) && analyse(context.state);
  if (!analysed) return null;
  const { analysis, base } = analysed;
  const { span, items } = complete(analysis, base + context.pos);
  const options = items.map((item, index): Option => ({
    label: item.label,
    detail: item.detail,
    info: item.comment && (() => html("p", {}, ...inlineCode(item.comment!))),
    boost: Math.max(LOWEST_BOOST, -index),
    apply: (view, option, from, to) => write(view, item, option, from, to, base),
  }));
  return { from: span.start - base, options, validFor: /^[\w']*$/ };
}

function write(view: EditorView, item: Completion, option: Option, from: number, to: number, base: number): void {
  if (item.reindent) {
    const changes = view.state.changes(changesOf([item.reindent], base));
    view.dispatch({ changes });
    [from, to] = [changes.mapPos(from, 1), changes.mapPos(to, 1)];
  }
  if (item.snippet) snippet(template(item.snippet))(view, option, from, to);
  else view.dispatch(insertCompletionText(view.state, item.label, from, to));
}

/** CodeMirror wants braces around every blank, visits them by number, and escapes only braces. */
function template(text: string): string {
  return text.replace(
    /\\([\\$])|\$(\d)/g,
    (_, escaped, number) => escaped ?? `\${${number === "0" ? 99 : number}}`,
  );
}

/** Someone who has typed a whole word and presses Enter wants a new line. */
function acceptUnlessTyped(view: EditorView): boolean {
  const { state } = view;
  const label = selectedCompletion(state)?.label;
  const { head } = state.selection.main;
  const before = state.sliceDoc(state.doc.lineAt(head).from, head);
  return label !== undefined && !before.endsWith(label) && acceptCompletion(view);
}

export const completing: Extension = [
  // The blanks of a snippet that are filled in together are one selection each.
  EditorState.allowMultipleSelections.of(true),
  autocompletion({ override: [optionsAt], icons: false, defaultKeymap: false, interactionDelay: 0 }),
  Prec.high(keymap.of([
    ...completionKeymap.filter(({ key }) => key !== "Enter"),
    { key: "Enter", run: acceptUnlessTyped },
    { key: "Tab", run: acceptCompletion },
  ])),
];
