import fc from "fast-check";
import { format, invert, tokenize } from "../mod.ts";
import { programs } from "./generated/programs.ts";
import { assert } from "./support/assert.ts";
import { read } from "./support/files.ts";
import { property } from "./support/property.ts";

const [untidy, tidy, inverse] = ["untidy", "tidy", "inverse"].map((name) =>
  read(`tests/fixtures/layout/${name}.rplpp`)
);

Deno.test("formatting keeps comments, groups, parentheses and the spelling of literals", () => {
  assert.equal(format(untidy).text, tidy);
});

Deno.test("inverting keeps each comment beside its statement, and twice gives the program back", () => {
  assert.equal(invert(untidy).text, inverse);
  assert.equal(invert(inverse).text, tidy);
});

const commented = fc.tuple(
  programs,
  fc.array(fc.tuple(fc.nat(), fc.constantFrom(" ", "\n", "\n\n")), { minLength: 30, maxLength: 60 }),
)
  .map(([text, places]) => {
    const ends = tokenize(text).filter(({ kind }) => kind !== "comment").map(({ end }) => end);
    return places.map(([at, gap]) => [ends[at % ends.length], gap]).sort(([a], [b]) => b - a)
      .reduce((text, [at, gap], index) => `${text.slice(0, at)}${gap}// note ${index}\n${text.slice(at)}`, text);
  });

property("a comment between any two tokens is kept", 25, commented, (text) => {
  const commentsOf = (text) => text.match(/\/\/ note \d+/g);
  const formatted = format(text).text;
  assert.deepEqual(commentsOf(formatted), commentsOf(text));
  assert.equal(format(formatted).text, formatted);
  const inverse = invert(text).text;
  assert.deepEqual(commentsOf(inverse).sort(), commentsOf(text).sort());
  assert.equal(format(inverse).text, inverse);
});
