// The tabs beside the editor: the inverse program and the PISA code. Beneath them, the library code that is running.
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
  #library = viewer("library-code", "Standard library", rooplppColours);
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
    byId("library").hidden = true;
  }

  show(snapshot: Snapshot): void {
    const { pisaLines, nextPisaLine } = snapshot;
    this.#showLibrary(snapshot);
    markLines(this.#pisa, pisaLines, "current-line");
    this.#nextPisaLine = nextPisaLine;
    this.#revealInstruction();
  }

  /** A run at full speed is in and out of the library too often to follow. */
  #showLibrary({ library, reason, fault }: Snapshot): void {
    if (reason === "running" && byId<HTMLSelectElement>("pace").value === "0") return;
    byId("library").hidden = !library;
    if (!library) return;
    if (byId("library-name").textContent !== library.file) replaceText(this.#library, library.text);
    byId("library-name").textContent = library.file;
    markLines(this.#library, [library.line], fault ? "current-line faulted" : "current-line");
    reveal(this.#library, library.line);
  }

  #revealInstruction(): void {
    if (this.#nextPisaLine && !byId("pisa").hidden) reveal(this.#pisa, this.#nextPisaLine);
  }
}
