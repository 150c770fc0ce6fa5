// The lines that a code view marks as running.
import { StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView } from "@codemirror/view";

const setMarks = StateEffect.define<DecorationSet>();

export const markedLines: StateField<DecorationSet> = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (marks, { docChanged, effects }) =>
    effects.find((effect) => effect.is(setMarks))?.value ?? (docChanged ? Decoration.none : marks),
  provide: (field) => EditorView.decorations.from(field),
});

export function markLines(view: EditorView, lines: number[], className: string): void {
  const marks = lines.map((line) => Decoration.line({ class: className }).range(view.state.doc.line(line).from));
  view.dispatch({ effects: setMarks.of(Decoration.set(marks, true)) });
}

/** Scrolls the view alone. CodeMirror's own way also scrolls the page, which on a phone would hide the pictures. */
export function reveal(view: EditorView, line: number): void {
  view.requestMeasure({
    key: reveal,
    read: ({ scrollDOM: { scrollTop, clientHeight }, state: { doc } }) => {
      const { top, height } = view.lineBlockAt(doc.line(Math.min(line, doc.lines)).from);
      const isInSight = top >= scrollTop + height && top <= scrollTop + clientHeight - 4 * height;
      return isInSight ? undefined : top - clientHeight / 3;
    },
    write: (top) => {
      if (top !== undefined) view.scrollDOM.scrollTop = top;
    },
  });
}
