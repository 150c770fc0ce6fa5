import { launch } from "../lib/api/launch.ts";
import { sourceOf } from "../lib/api/program.ts";
import { load } from "../lib/run/load.ts";
import { run } from "../mod.ts";
import { assert } from "./support/assert.ts";

const program = (body) =>
  `class Cell int value Cell next  class Tail inherits Cell int[] extra  class Other
  class P int n Cell list Tail tail int[] a int[] b Cell[] cells method main() ${body}`;
const IDLE = program("skip");
const ZEROS = { n: 0, list: null, tail: null, a: null, b: null, cells: null };

const TANGLE = {
  fields: { n: -5, list: { ref: 0 }, tail: { ref: 1 }, a: { ref: 2 }, b: [], cells: [null, { ref: 0 }] },
  heap: [
    { type: "Cell", fields: { value: 1, next: { ref: 1 } } },
    { type: "Tail", fields: { value: 2, next: { ref: 0 }, extra: { ref: 2 } } },
    { type: "int[]", items: [7, 8] },
  ],
};

function shown(input) {
  const { execution } = launch((build) => load(sourceOf(IDLE), build), { input });
  execution.advance(Infinity);
  return execution.finish(true).shown;
}

Deno.test("sharing, cycles and subclasses survive a run", () => {
  const { fields, heap } = run(IDLE, { input: TANGLE });
  assert.deepEqual({ fields, heap }, TANGLE);
});

Deno.test("reference counts are worked out from the state", () => {
  assert.equal(run(program("delete int[2] a"), { input: TANGLE }).errors[0].code, "still-referenced");
  assert.deepEqual(
    run(program("uncopy int[] a tail.extra a[0] -= 7 a[1] -= 8 delete int[2] a"), { input: TANGLE }).errors,
    [],
  );
});

Deno.test("missing fields are zero, other keys are ignored, and `set` wins", () => {
  assert.deepEqual(run(IDLE, { input: { fields: { n: 1 }, note: "x" }, set: { n: 2 } }).fields, { ...ZEROS, n: 2 });
});

Deno.test("a state that does not fit names its path", () => {
  const misfits = [
    [[], "the state"],
    [{ version: 2 }, "version"],
    [{ fields: { m: 1 } }, "fields.m"],
    [{ fields: { n: 2 ** 31 } }, "fields.n"],
    [{ fields: { n: 0.5 } }, "fields.n"],
    [{ fields: { a: [1, null] } }, "fields.a[1]"],
    [{ fields: { list: 3 } }, "fields.list"],
    [{ fields: { list: { ref: 0 } } }, "fields.list.ref"],
    [{ fields: { tail: { ref: 0 } }, heap: [{ type: "Cell" }] }, "fields.tail"],
    [{ heap: [{ type: "Sell" }] }, "heap[0].type"],
    [{ heap: [{ type: "int[]" }] }, "heap[0].items"],
    [{ heap: [{ type: "Cell", fields: { next: { ref: 1 } } }, { type: "Other" }] }, "heap[0].fields.next"],
  ];
  for (const [input, path] of misfits) {
    const [{ code, message }] = run(IDLE, { input }).errors;
    assert.deepEqual([code, message.split(": ")[0]], ["bad-state", path]);
  }
});

Deno.test("a list of 100,000 cells loads, comes back, and is shown shortened", () => {
  const heap = Array.from(
    { length: 100_000 },
    (_, i) => ({ type: "Cell", fields: { value: i, next: { ref: i + 1 } } }),
  );
  heap.at(-1).fields.next = null;
  const result = run(IDLE, { input: { fields: { list: { ref: 0 } }, heap } });
  assert.equal(JSON.stringify(result.heap), JSON.stringify(heap));
  assert.ok(shown(result).split("\n").length < 100);
});

Deno.test("what is shared is shown once, and then referred to", () => {
  assert.deepEqual(shown(TANGLE).split("\n"), [
    "n = -5",
    "list = #1 Cell { value: 1, next: #2 Tail { value: 2, next: → #1, extra: #3 [7, 8] } }",
    "tail = → #2",
    "a = → #3",
    "b = []",
    "cells = [nil, → #1]",
  ]);
});

Deno.test("statistics add up, and find what nothing reaches", () => {
  const input = { heap: [{ type: "Cell", fields: { next: { ref: 0 } } }] };
  const { steps, stats } = run(program("new int[2] a new Cell list"), { input, stats: true, heap: 32 });
  assert.equal(stats.methods.reduce((sum, method) => sum + method.steps, 0), steps);
  assert.deepEqual(stats.methods.map(({ name }) => name).sort(), ["P.main", "set-up"]);
  assert.deepEqual(stats.heap, {
    words: 32,
    live: [{ type: "int[]", blocks: 1, words: 8 }, { type: "Cell", blocks: 2, words: 8 }],
    unreachable: 1,
    freeLists: [{ size: 16, blocks: 1 }],
    lostToRounding: 3,
    mostSpanned: 16,
    largestAvailable: 16,
    garbage: { listEntries: 0, trailEntries: 0 },
    isInitial: false,
  });
});

Deno.test("the deepest stack grows with the recursion", () => {
  const countdown = "class P int n method main() if n > 0 then n -= 1 call main() n += 1 fi n > 0";
  const depthFor = (n) => run(countdown, { set: { n }, stats: true }).stats.deepestStack;
  assert.equal(depthFor(100_010) - depthFor(10), 100_000);
});

Deno.test("JSON that would pass for all zeros gets a warning, and an entry's stray key is refused", () => {
  const text = "class P int x P p method main() x += 1";
  const codesFor = (input) => {
    const { errors, warnings } = run(text, { input });
    return [...errors, ...warnings].map(({ code }) => code);
  };
  assert.deepEqual(codesFor({ x: 5 }), ["empty-state"]);
  assert.deepEqual(codesFor(run(text, { maxSteps: 1 })), ["empty-state"]);
  assert.deepEqual(codesFor({ heap: [{ type: "P", x: 3 }], fields: {} }), ["bad-state"]);
  assert.deepEqual([{}, { version: 1 }, run(text)].flatMap(codesFor), []);
});

Deno.test("a program or an option of the wrong type is a usage error", () => {
  const text = "class P int x method main() x += 1";
  const results = [
    ...[undefined, [], [text], new Uint8Array(1), Promise.resolve(text)].map((program) => run(program)),
    ...[null, { set: null }, { set: new Map() }, { reverse: "false" }, { maxSteps: "1" }, { onOutput: 5 }]
      .map((options) => run(text, options)),
  ];
  for (const { errors } of results) assert.deepEqual(errors.map(({ code }) => code), ["usage"]);
});
