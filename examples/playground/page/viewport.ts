// Decorations that are worked out for the visible lines only, so that their cost does not grow with the text.
import type { Extension, Range } from "@codemirror/state";
import { Decoration, type DecorationSet, type EditorView, ViewPlugin, type ViewUpdate } from "@codemirror/view";

/** `rangesOf` gets whole lines, and the offset at which they start. */
export function decorateViewport(rangesOf: (text: string, from: number) => Range<Decoration>[]): Extension {
  const decorate = ({ state: { doc }, viewport: { from, to } }: EditorView): DecorationSet =>
    Decoration.set(rangesOf(doc.sliceString(from, to), from), true);
  return ViewPlugin.define((view) => ({
    decorations: decorate(view),
    update(update: ViewUpdate): void {
      if (update.docChanged || update.viewportChanged) this.decorations = decorate(update.view);
    },
  }), { decorations: (plugin) => plugin.decorations });
}
