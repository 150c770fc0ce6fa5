import fc from "fast-check";
import { run } from "../mod.ts";
import { assert } from "./support/assert.ts";
import { property } from "./support/property.ts";

const EDGES = [0, 1, -1, 2, -2, 3, 7, 32767, 32768, -32768, -32769, 65535, 65536, 2 ** 30, 2 ** 31 - 1, -(2 ** 31)];
const words = fc.oneof(fc.constantFrom(...EDGES), fc.integer({ min: -100, max: 100 }), fc.integer());

const MEANINGS = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": Math.imul,
  "/": (a, b) => a / b,
  "%": (a, b) => a % b,
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
  "=": (a, b) => a === b,
  "!=": (a, b) => a !== b,
  "&&": (a, b) => a !== 0 && b !== 0,
  "||": (a, b) => a !== 0 || b !== 0,
};

property("every operator is right on variables and on constants", 60, fc.tuple(words, words), ([a, b]) => {
  const cases = Object.entries(MEANINGS).filter(([operator]) => b !== 0 || !"/%".includes(operator))
    .flatMap(([operator, meaning]) =>
      [["a", "b"], ["a", b >>> 0], [a >>> 0, "b"], [a >>> 0, b >>> 0]]
        .map((operands) => ({ text: operands.join(` ${operator} `), value: meaning(a, b) | 0 }))
    );
  const body = cases.map(({ text }, index) => `results[${index}] ^= ${text}`).join("\n");
  const program = `class P int a int b int[] results method main() new int[${cases.length}] results ${body}`;
  const { results } = run(program, { set: { a, b }, heap: 128 }).fields;
  assert.deepEqual(cases.map(({ text }, index) => ({ text, value: results[index] })), cases);
});

Deno.test("multiplying and dividing natively takes exactly the routines' steps", () => {
  const numbers = [...EDGES, ...fc.sample(fc.noBias(fc.integer()), { seed: 1, numRuns: 16 }).map((n, i) => n >> i)];
  const program = `class P int[] numbers int sum method main()
    for i in (0..${numbers.length - 1}) do for j in (0..${numbers.length - 1}) do
      sum += numbers[i] * numbers[j]
      if numbers[j] != 0 then sum ^= numbers[i] / numbers[j] + numbers[i] % numbers[j] fi numbers[j] != 0
    end end`;
  const [interpreted, translated] = ["interpreter", "wasm"]
    .map((engine) => run(program, { input: { fields: { numbers } }, engine, stats: true }));
  assert.deepEqual(interpreted.errors, []);
  assert.deepEqual(translated, interpreted);
});
