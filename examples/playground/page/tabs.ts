// The tabs beside the editor: the inverse program and the PISA code.
import { EditorState, type Extension } from "@codemirror/state";
import { EditorView, lineNumbers } from "@codemirror/view";
import type { Snapshot, Translations } from "../protocol.ts";
import { byId } from "./dom.ts";
import { pisaColours, rooplppColours } from "./highlight.ts";
import { markedLines, markLines, reveal } from "./marks.ts";
import { wrapping } from "./wrapping.ts";

function viewer(id: string, label: string, colours: Extension): EditorView {
  const attributes = EditorView.contentAttributes.of({ "aria-label": label, inputmode: "none" });
  return new EditorView({
    parent: byId(id),
    extensions: [EditorState.readOnly.of(true), lineNumbers(), markedLines, colours, wrapping, attributes],
  });
}

function replaceText(view: EditorView, text: string): void {
  view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert: text } });
}

export class Tabs {
  #tabs = [...document.querySelectorAll<HTMLElement>("[role=tab]")];
  #inverse = viewer("inverse", "Inverse program", rooplppColours);
  #pisa = viewer("pisa", "PISA code", pisaColours);
  #nextPisaLine?: number;

  /** A hidden editor cannot scroll, so `onProgram` is its chance to catch up. */
  constructor(onProgram: () => void) {
    this.#tabs.forEach((tab, index) => {
      tab.onclick = () => {
        this.select(tab.getAttribute("aria-controls")!);
        if (index === 0) onProgram();
      };
      tab.onkeydown = ({ key }) => {
        if (key !== "ArrowLeft" && key !== "ArrowRight") return;
        const next = this.#tabs.at((index + (key === "ArrowLeft" ? -1 : 1)) % this.#tabs.length)!;
        next.focus();
        next.click();
      };
    });
  }

  select(panelId: string): void {
    for (const tab of this.#tabs) {
      const panel = byId(tab.getAttribute("aria-controls")!);
      panel.hidden = panel.id !== panelId;
      tab.ariaSelected = String(!panel.hidden);
      tab.tabIndex = panel.hidden ? -1 : 0;
    }
    this.#revealInstruction();
  }

  load(translations?: Translations): void {
    replaceText(this.#inverse, translations?.inverse ?? "// The inverse appears once the program has no errors.");
    replaceText(this.#pisa, translations?.pisa ?? "; The code appears once the program has no errors.");
    this.#nextPisaLine = undefined;
  }

  show({ pisaLines, nextPisaLine }: Snapshot): void {
    markLines(this.#pisa, pisaLines, "current-line");
    this.#nextPisaLine = nextPisaLine;
    this.#revealInstruction();
  }

  #revealInstruction(): void {
    if (this.#nextPisaLine && !byId("pisa").hidden) reveal(this.#pisa, this.#nextPisaLine);
  }
}
