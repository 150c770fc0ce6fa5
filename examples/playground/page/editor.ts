// The program's editor.
import { defaultKeymap, history, historyKeymap, indentWithTab } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { type Diagnostic as Underline, setDiagnostics } from "@codemirror/lint";
import { search, searchKeymap } from "@codemirror/search";
import { EditorState, type Extension } from "@codemirror/state";
import { drawSelection, EditorView, keymap, tooltips } from "@codemirror/view";
import type { Verdict } from "@rooplpp/rooplpp";
import type { Problem } from "../protocol.ts";
import { breakpointGutter, breakpointLines, setBreakpointLines } from "./breakpoints.ts";
import { byId } from "./dom.ts";
import { rooplppColours } from "./highlight.ts";
import { completing } from "./language/completion.ts";
import { type Fix, fixCursorLine, fixesAt } from "./language/fixes.ts";
import { hovering, type PausedRun } from "./language/hover.ts";
import { indenting, insertLine } from "./language/indentation.ts";
import { markedLines, markLines, reveal } from "./marks.ts";
import { markVerdicts, verdictMarks } from "./verdicts.ts";
import { wrapping } from "./wrapping.ts";

/** Finding a problem's fixes looks at all problems. */
const MAX_FIXED_PROBLEMS = 50;

export class Editor {
  #view = new EditorView({ parent: byId("program") });
  #extensions: Extension;
  #markedLine?: number;

  constructor(onEdit: () => void, private onBreakpoints: (lines: number[]) => void, evaluate: PausedRun["evaluate"]) {
    this.#extensions = [
      breakpointGutter((line) => this.toggleBreakpoint(line)),
      history(),
      drawSelection(),
      bracketMatching(),
      search({ top: true }),
      indenting,
      completing,
      hovering({ line: () => this.#markedLine, evaluate }),
      // The card would cut a tooltip off at its edge.
      tooltips({ parent: byId("tooltips") }),
      EditorState.languageData.of(() => [{ commentTokens: { line: "//" } }]),
      keymap.of([
        { key: "Enter", run: insertLine, shift: insertLine },
        { key: "Mod-.", run: fixCursorLine },
        indentWithTab,
        ...searchKeymap,
        ...defaultKeymap,
        ...historyKeymap,
      ]),
      verdictMarks,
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
    this.#markedLine = line;
    markLines(this.#view, line ? [line] : [], isFault ? "current-line faulted" : "current-line");
  }

  reveal(line: number): void {
    reveal(this.#view, line);
  }

  keepCursorInSight(): void {
    if (this.#view.hasFocus) this.#view.dispatch({ scrollIntoView: true });
  }

  goTo(line: number, column: number): void {
    this.#view.dispatch({ selection: { anchor: this.#offsetOf(line, column) }, scrollIntoView: true });
    this.#view.focus();
  }

  markVerdicts(verdicts: Verdict[]): void {
    markVerdicts(this.#view, verdicts);
  }

  fixesFor({ line, column = 1, code }: Problem): Fix[] {
    return line ? fixesAt(this.#view, this.#offsetOf(line, column), code) : [];
  }

  underline(problems: Problem[]): void {
    const underlines = problems.flatMap((problem, rank) => {
      const { severity, message, hint, labels } = problem;
      const fixes = rank < MAX_FIXED_PROBLEMS ? this.fixesFor(problem) : [];
      const actions = fixes.map(({ title, apply }) => ({ name: title.replaceAll("`", ""), apply }));
      return labels.map((label, index): Underline => ({
        from: this.#offsetOf(label.line, label.column),
        to: this.#offsetOf(label.endLine, label.endColumn),
        severity: index === 0 ? severity : "info",
        message: index === 0 ? [message, hint].filter(Boolean).join("\n") : label.message,
        actions: index === 0 ? actions : [],
      }));
    });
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
