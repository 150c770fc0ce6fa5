// `lib/editor` held against the checker and the formatter, on whole programs and on every kind of half-typed one.
import fc from "fast-check";
import { Refusal } from "../../lib/diagnostics/diagnostic.ts";
import { complete } from "../../lib/editor/completion.ts";
import { isKeyword } from "../../lib/editor/context.ts";
import { hover, signatureHelp } from "../../lib/editor/hover.ts";
import { afterEnter, indentation } from "../../lib/editor/indentation.ts";
import { insertInverse } from "../../lib/editor/inverse.ts";
import { meaningOf, originOf } from "../../lib/editor/names.ts";
import { problemsIn, quickFixes } from "../../lib/editor/problems.ts";
import { definition, rename } from "../../lib/editor/references.ts";
import { folds, headings, highlights } from "../../lib/editor/structure.ts";
import { check, format } from "../../mod.ts";
import { assert } from "../support/assert.ts";
import { filesIn, read } from "../support/files.ts";
import { property } from "../support/property.ts";
import { edit } from "./support.ts";

const PROGRAMS = ["examples", "tests/cases/results"].flatMap((folder) => filesIn(folder, ".rplpp")).map(read)
  .filter((text) => !/^import "(?!std)/m.test(text));

Deno.test("a program still checks when each thing gets a name of its own", () => {
  for (const text of PROGRAMS) {
    const { analysis, applied } = edit(text);
    const file = analysis.fileSpan("main.rplpp");
    const edits = analysis.tokens.flatMap((span, index) => {
      if (span.kind !== "name" || span.start < file.start || isKeyword(analysis, index)) return [];
      const origin = originOf(analysis, meaningOf(analysis, index) ?? assert.fail(`${span.text} in ${text}`));
      return origin?.start >= file.start && span.text !== "main" ? [{ span, text: `name${origin.start}` }] : [];
    });
    const [before, after] = [text, applied(edits)].map((text) => check(text));
    assert.deepEqual([after.errors, after.warnings.length], [[], before.warnings.length]);
  }
});

Deno.test("indentation agrees with the formatter", () => {
  for (const text of PROGRAMS.map((text) => format(text).text)) {
    const { analysis } = edit(text);
    const { start } = analysis.fileSpan("main.rplpp");
    for (const { 0: line, 1: indent, index } of text.matchAll(/^( *)[^ \n/].*/gm)) {
      assert.equal(indentation(analysis, start + index) + line.trim(), indent + line.trim());
    }
  }
});

const halfTyped = fc.tuple(fc.constantFrom(...PROGRAMS), fc.nat(), fc.nat(), fc.constantFrom(0, 3, 12, 80, Infinity));

property("every question has an answer within the file, whatever is missing", 150, halfTyped, ([text, at, to, gap]) => {
  const cut = at % text.length;
  const { workspace, analysis, offset } = edit(`${text.slice(0, cut)}‸${text.slice(cut + gap)}`);
  const file = analysis.fileSpan("main.rplpp");
  const selection = { start: offset, end: offset + to % (file.end - offset + 1) };
  const spans = [
    complete(analysis, offset).span,
    hover(analysis, offset)?.span ?? [],
    highlights(analysis, offset),
    [...headings(analysis, "main.rplpp"), ...problemsIn(analysis, "main.rplpp")].flatMap(({ span }) => span ?? []),
    [...quickFixes(analysis, selection), insertInverse(analysis, selection) ?? { edits: afterEnter(analysis, offset) }]
      .flatMap(({ edits }) => edits.map(({ span }) => span)),
  ].flat();
  assert.deepEqual(spans.filter(({ start, end }) => !(file.start <= start && start <= end && end <= file.end)), []);
  folds(analysis, "main.rplpp");
  definition(analysis, offset);
  signatureHelp(analysis, offset);
  try {
    rename(workspace, analysis, offset, "fresh");
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
  }
});
