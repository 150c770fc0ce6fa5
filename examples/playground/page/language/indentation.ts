// Indentation: of a new line, and of one whose first word ends a part of a block.
import { insertNewlineKeepIndent } from "@codemirror/commands";
import { indentOnInput, indentService, indentUnit } from "@codemirror/language";
import { EditorState, type Extension } from "@codemirror/state";
import type { EditorView } from "@codemirror/view";
import { afterEnter, indentation } from "@rooplpp/editor/indentation.ts";
import { analyse, changesOf } from "./analysis.ts";

/** Such a line moves as soon as its word is typed. One that Enter ends moves then. */
const SETTLED_LINE = /^\s*(?:else|fi|loop|until|delocal|destruct|case|esac|hctiws|method|class) $/;

export const indenting: Extension = [
  indentUnit.of("    "),
  EditorState.languageData.of(() => [{ indentOnInput: SETTLED_LINE }]),
  indentOnInput(),
  indentService.of((context, position) => {
    const analysed = analyse(context.state);
    return analysed ? context.countColumn(indentation(analysed.analysis, analysed.base + position)) : null;
  }),
];

export function insertLine(view: EditorView): boolean {
  const { state } = view;
  const { from, to } = state.selection.main;
  const line = state.doc.lineAt(from);
  // Spaces would be left dangling at the end of the old line.
  const start = line.from + state.sliceDoc(line.from, from).trimEnd().length;
  const broken = state.update({ changes: { from: start, to, insert: "\n" } });
  const analysed = state.selection.ranges.length === 1 && analyse(broken.state);
  if (!analysed) return insertNewlineKeepIndent(view);
  const { analysis, base } = analysed;
  const indented = broken.state.update({ changes: changesOf(afterEnter(analysis, base + start + 1), base) });
  const fresh = indented.newDoc.line(line.number + 1);
  view.dispatch({
    changes: broken.changes.compose(indented.changes),
    selection: { anchor: fresh.from + fresh.text.search(/\S|$/) },
    scrollIntoView: true,
    userEvent: "input",
  });
  return true;
}
