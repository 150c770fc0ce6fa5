// What the pointer rests on: a name's declaration and its value in the paused run, or a statement's inverse.
import type { Extension } from "@codemirror/state";
import { hoverTooltip } from "@codemirror/view";
import type { Analysis } from "@rooplpp/editor/analysis.ts";
import { openerOf } from "@rooplpp/editor/context.ts";
import { hover } from "@rooplpp/editor/hover.ts";
import { meaningOf, visibleAt } from "@rooplpp/editor/names.ts";
import { html } from "../dom.ts";
import { colouredCode } from "../highlight.ts";
import { inlineCode } from "../prose.ts";
import { analyse } from "./analysis.ts";

export interface PausedRun {
  /** Nothing if no method is running. */
  line(): number | undefined;
  evaluate(expression: string): Promise<string | undefined>;
}

export function hovering(run: PausedRun): Extension {
  return hoverTooltip(async ({ state }, position, side) => {
    const analysed = analyse(state);
    if (!analysed) return null;
    const { analysis, base } = analysed;
    const offset = base + position - Number(side < 0);
    const found = hover(analysis, offset);
    if (!found || offset < found.span.start || offset >= found.span.end) return null;

    const line = run.line();
    const paused = line && line <= state.doc.lines ? state.doc.line(line) : undefined;
    const pausedAt = paused && base + paused.from + paused.text.search(/\S|$/);
    const expression = placeEndingAt(analysis, analysis.indexBefore(found.span.end), pausedAt);
    const value = expression && await run.evaluate(expression);
    const dom = html(
      "div",
      { class: "hover" },
      ...value ? [html("pre", { class: "value" }, `${expression} = ${value}`)] : [],
      html("p", { class: "aside" }, ...inlineCode(found.caption)),
      html("pre", {}, ...colouredCode(found.code)),
      ...found.comment ? [html("p", {}, ...inlineCode(found.comment))] : [],
    );
    return { pos: found.span.start - base, end: found.span.end - base, above: true, create: () => ({ dom }) };
  }, { hideOnChange: true });
}

/** The text of a place such as `cells[i].next`, if its names mean the same where the run is paused. */
function placeEndingAt(analysis: Analysis, last: number, pausedAt?: number): string | undefined {
  const { tokens, source } = analysis;
  let first = last;
  while (tokens[first - 1]?.text === ".") {
    first -= 2;
    while (tokens[first]?.text === "]") first = openerOf(tokens, first) - 1;
  }
  if (tokens[first]?.kind !== "name") return undefined;
  // Before and after the run, there are only the fields of the main object.
  const scope = pausedAt ?? analysis.sections.find(({ method }) => method?.name === "main")?.start;
  if (scope === undefined) return undefined;
  for (let index = first; index <= last; index++) {
    const { kind, text } = tokens[index];
    if (kind !== "name" || tokens[index - 1]?.text === ".") continue;
    const meant = meaningOf(analysis, index);
    const there = [...visibleAt(analysis, scope, text)].find(({ name }) => name === text);
    if (!meant || !there || meant.declared?.start !== there.declared?.start || meant.type !== there.type) {
      return undefined;
    }
  }
  return source.slice({ start: tokens[first].start, end: tokens[last].end });
}
