// A watch's news in words, for the terminal and the editor alike.
import { printable } from "../diagnostics/render.ts";
import type { Change } from "./types.ts";

/** Tells a change in the order of the program's own time, whichever way the move went. */
export function storyOf({ place, from, to, at }: Change, wentBackwards: boolean): string {
  const where = at ? ` at ${printable(at.file)}:${at.line}` : "";
  if (to === undefined) return `${place} ${wentBackwards ? "begins" : "ends"} as ${from}${where}; the watch is removed`;
  return `${place} goes from ${wentBackwards ? `${to} to ${from}` : `${from} to ${to}`}${where}`;
}
