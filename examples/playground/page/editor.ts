// The program's editor.
import { defaultKeymap, history, historyKeymap, insertNewlineKeepIndent } from "@codemirror/commands";
import { type Diagnostic as Underline, setDiagnostics } from "@codemirror/lint";
import { EditorState, type Extension } from "@codemirror/state";
import { EditorView, keymap } from "@codemirror/view";
import type { Problem } from "../protocol.ts";
import { breakpointGutter, breakpointLines, setBreakpointLines } from "./breakpoints.ts";
import { byId } from "./dom.ts";
import { rooplppColours } from "./highlight.ts";
import { markedLines, markLines, reveal } from "./marks.ts";
import { wrapping } from "./wrapping.ts";

export class Editor {
  #view = new EditorView({ parent: byId("program") });
  #extensions: Extension;

  constructor(onEdit: () => void, private onBreakpoints: (lines: number[]) => void) {
    this.#extensions = [
      breakpointGutter((line) => this.toggleBreakpoint(line)),
      history(),
      keymap.of([{ key: "Enter", run: insertNewlineKeepIndent }, ...defaultKeymap, ...historyKeymap]),
      rooplppColours,
      markedLines,
      wrapping,
      EditorView.contentAttributes.of({ "aria-label": "Program" }),
      EditorView.updateListener.of(({ docChanged }) => docChanged && onEdit()),
    ];
  }

  get text(): string {
    return this.#view.state.doc.toString();
  }

  get breakpoints(): number[] {
    return breakpointLines(this.#view.state);
  }

  set breakpoints(lines: number[]) {
    setBreakpointLines(this.#view, lines);
  }

  /** Starts afresh, without the undo history and breakpoints of the text before. */
  open(text: string): void {
    this.#view.setState(EditorState.create({ doc: text, extensions: this.#extensions }));
    this.#view.scrollDOM.scrollTo(0, 0);
  }

  /** An edit that can be undone, and that leaves the cursor and the breakpoints on their lines. */
  rewrite(text: string): void {
    if (text === this.text) return;
    const { breakpoints } = this;
    const cursorLine = this.#cursorLine;
    this.#view.dispatch({ changes: { from: 0, to: this.#view.state.doc.length, insert: text } });
    this.#view.dispatch({ selection: { anchor: this.#offsetOf(cursorLine, 1) } });
    this.breakpoints = breakpoints;
  }

  toggleBreakpoint(line: number = this.#cursorLine): void {
    const lines = this.breakpoints;
    this.breakpoints = lines.includes(line) ? lines.filter((other) => other !== line) : [...lines, line];
    this.onBreakpoints(this.breakpoints);
  }

  markLine(line: number | undefined, isFault: boolean): void {
    markLines(this.#view, line ? [line] : [], isFault ? "current-line faulted" : "current-line");
  }

  reveal(line: number): void {
    reveal(this.#view, line);
  }

  goTo(line: number, column: number): void {
    this.#view.dispatch({ selection: { anchor: this.#offsetOf(line, column) }, scrollIntoView: true });
    this.#view.focus();
  }

  underline(problems: Problem[]): void {
    const underlines = problems.flatMap(({ severity, message, hint, labels }) =>
      labels.map((label, index): Underline => ({
        from: this.#offsetOf(label.line, label.column),
        to: this.#offsetOf(label.endLine, label.endColumn),
        severity: index === 0 ? severity : "info",
        message: index === 0 ? [message, hint].filter(Boolean).join("\n") : label.message,
      }))
    );
    this.#view.dispatch(setDiagnostics(this.#view.state, underlines));
  }

  get #cursorLine(): number {
    const { doc, selection } = this.#view.state;
    return doc.lineAt(selection.main.head).number;
  }

  /** A column counts characters, but an offset counts UTF-16 units. */
  #offsetOf(line: number, column: number): number {
    const { doc } = this.#view.state;
    const { from, text } = doc.line(Math.min(line, doc.lines));
    return from + [...text].slice(0, column - 1).join("").length;
  }
}
