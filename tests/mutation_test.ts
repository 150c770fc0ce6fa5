// Damaged sources, `.pal` files and states: each ends in a result or a diagnostic, and never in an exception.
import fc from "fast-check";
import { check, compile, format, invert, renderDiagnostic, run } from "../mod.ts";
import { assert } from "./support/assert.ts";
import { filesIn, read } from "./support/files.ts";
import { property } from "./support/property.ts";

const SIZES = { heap: 4096, stack: 4096, maxSteps: 50_000 };
const sources = [...filesIn("examples", ".rplpp"), ...filesIn("tests/cases", ".rplpp")].map(read);
const valid = sources.filter((text) => check(text).errors.length === 0);
const STRANGERS = ["", "\n", "(", ")", "[", "{", '"', "'", "\\", "/*", "//", "−", "é", "😀", "\0", "-1", "99999999999"];

/** Replaces a few pieces of a text, by others of its own or by strangers. */
function mutantsOf(texts, pieces) {
  const edit = fc.record({
    at: fc.nat(),
    from: fc.nat(),
    stranger: fc.option(fc.constantFrom(...STRANGERS), { freq: 2 }),
  });
  return fc.noBias(fc.tuple(fc.nat(texts.length - 1), fc.array(edit, { minLength: 1, maxLength: 3 }))).map(
    ([index, edits]) => {
      const parts = texts[index].match(pieces);
      for (const { at, from, stranger } of edits) parts[at % parts.length] = stranger ?? parts[from % parts.length];
      return { index, text: parts.join("") };
    },
  );
}

const WORDS = /\/\/.*\n|[\w$]+\s*|[^]\s*/gu;
const LINES = /.*\n/g;

function assertExplains({ errors, warnings }, text) {
  for (const diagnostic of [...errors, ...warnings]) {
    assert.doesNotMatch(renderDiagnostic(diagnostic, text), /undefined|NaN|\[object/);
  }
}

function assertRuns(text, options) {
  const result = run(text, { ...SIZES, ...options, engine: "interpreter" });
  assertExplains(result, text);
  assert.deepEqual(run(text, { ...SIZES, ...options, engine: "wasm" }), result);
  return result;
}

const brokenSources = fc.oneof(mutantsOf(sources, WORDS), mutantsOf(valid, LINES));
property("a damaged source is run or explained", 300, brokenSources, ({ text }) => {
  const { errors } = check(text);
  assertRuns(text);
  if (errors.length === 0) assertRuns(text, { unchecked: true, stats: text.length % 2 === 0 });
  assertExplains(invert(text), text);
  const tidy = format(text).text;
  if (tidy === undefined) return assert.ok(errors.length > 0);
  assert.equal(format(tidy).text, tidy);
  assert.equal(check(tidy).errors.length > 0, errors.length > 0);
});

const pals = valid.map((text) => compile(text, SIZES).text.replace(/\n;.*/g, ""));
property(
  "a damaged .pal is run or explained",
  150,
  fc.oneof(mutantsOf(pals, WORDS), mutantsOf(pals, LINES)),
  ({ text }) => {
    assertRuns({ name: "a.pal", text });
  },
);

const states = valid.map((text) => run(text, SIZES)).map(({ fields, heap }) => JSON.stringify({ fields, heap }));
property("a damaged state is run or explained", 300, mutantsOf(states, /"[^"]*"|-?\w+|[^]/g), ({ index, text }) => {
  let input;
  try {
    input = JSON.parse(text);
  } catch {
    return;
  }
  assertRuns(valid[index], { input, reverse: true });
});
