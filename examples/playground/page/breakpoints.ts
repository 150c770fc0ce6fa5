// The gutter of line numbers and breakpoints. A breakpoint moves with its line as the text is edited.
import { type EditorState, type Extension, RangeSet, StateEffect, StateField } from "@codemirror/state";
import { type BlockInfo, type EditorView, gutter, GutterMarker, lineNumbers } from "@codemirror/view";
import { html } from "./dom.ts";

class Dot extends GutterMarker {
  override toDOM(): Node {
    return html("span", { class: "breakpoint" });
  }
}

const dot = new Dot();
const setDots = StateEffect.define<RangeSet<Dot>>();
const dots = StateField.define<RangeSet<Dot>>({
  create: () => RangeSet.empty,
  update: (old, { changes, effects }) => effects.find((effect) => effect.is(setDots))?.value ?? old.map(changes),
});

export function breakpointLines(state: EditorState): number[] {
  const lines = new Set<number>();
  for (const cursor = state.field(dots).iter(); cursor.value; cursor.next()) {
    lines.add(state.doc.lineAt(cursor.from).number);
  }
  return [...lines];
}

export function setBreakpointLines(view: EditorView, lines: number[]): void {
  const { doc } = view.state;
  // At the line's first word, so that a new line above takes the breakpoint down with the statement.
  const ranges = lines.filter((line) => line <= doc.lines).map((line) => {
    const { from, text } = doc.line(line);
    return dot.range(from + Math.min(text.length, text.search(/\S|$/) + 1));
  });
  view.dispatch({ effects: setDots.of(RangeSet.of(ranges, true)) });
}

export function breakpointGutter(toggle: (line: number) => void): Extension {
  const domEventHandlers = {
    mousedown: (view: EditorView, { from }: BlockInfo): boolean => {
      toggle(view.state.doc.lineAt(from).number);
      return true;
    },
  };
  const markers = ({ state }: EditorView): RangeSet<Dot> =>
    RangeSet.of(breakpointLines(state).map((line) => dot.range(state.doc.line(line).from)));
  return [
    dots,
    gutter({ class: "breakpoints", markers, renderEmptyElements: true, domEventHandlers }),
    lineNumbers({ domEventHandlers }),
  ];
}
