// A long line wraps, and goes on under its own first word, so that the program's shape survives a narrow screen.
import type { Extension } from "@codemirror/state";
import { Decoration, EditorView } from "@codemirror/view";
import { decorateViewport } from "./viewport.ts";

/** Clears a comment's `// `. */
const HANG = 3;
const DEEPEST_INDENT = 24;

export const wrapping: Extension = [
  EditorView.lineWrapping,
  decorateViewport((text, from) =>
    Array.from(text.matchAll(/(?<=^|\n) *(?=\S)/g), ({ index, 0: indent }) => {
      const style = `--hang: ${Math.min(indent.length, DEEPEST_INDENT) + HANG}ch`;
      return Decoration.line({ attributes: { style } }).range(from + index);
    })
  ),
];
