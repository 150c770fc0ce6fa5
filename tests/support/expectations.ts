// A program says in comments what must become of it:
//
//     // expect FIELD = JSON         // expect heap JSON         // expect output JSON
//     // expect error CODE           // expect warning CODE      on the line that is reported, or with `anywhere`
import { invert, run } from "../../mod.ts";
import { assert } from "./assert.ts";

function expectationsOf(text) {
  const expected = { fields: {}, parts: {}, error: [], warning: [] };
  text.split("\n").forEach((line, index) => {
    for (const comment of line.split("// expect ").slice(1)) {
      const [, name, rest] = /^(\S+) (.*?) *$/.exec(comment);
      const [code, anywhere] = rest.split(" ");
      if (rest.startsWith("= ")) expected.fields[name] = JSON.parse(rest.slice(2));
      else if (name === "heap" || name === "output") expected.parts[name] = JSON.parse(rest);
      else expected[name].push([code, anywhere ? undefined : index + 1]);
    }
  });
  return expected;
}

function assertMeets(result, { fields, parts, error, warning }) {
  const placesOf = (diagnostics) => diagnostics.map(({ code, line }) => [code, line]);
  assert.deepEqual(placesOf(result.errors), error);
  assert.deepEqual(placesOf(result.warnings), warning);
  for (const [name, value] of Object.entries(fields)) assert.deepEqual([name, result.fields[name]], [name, value]);
  for (const [name, value] of Object.entries(parts)) assert.deepEqual(result[name], value);
}

export function assertAllZero({ errors, fields, heap }) {
  assert.deepEqual({ errors, heap, left: Object.values(fields).filter(Boolean) }, { errors: [], heap: [], left: [] });
}

/** A correct program must also do so unchecked, and be undone by a reverse run and by its inverse. */
export function assertAsExpected(text) {
  const expected = expectationsOf(text);
  assert.ok(expected.error.length + Object.keys({ ...expected.fields, ...expected.parts }).length > 0);
  const result = run(text, { engine: "interpreter" });
  assertMeets(result, expected);
  assert.deepEqual(run(text, { engine: "wasm" }), result);
  if (expected.error.length > 0) return;

  assertMeets(run(text, { unchecked: true }), expected);
  assertAllZero(run(text, { input: result, reverse: true }));
  assertAllZero(run(invert(text).text, { input: result }));
}
