import fc from "fast-check";
import { releasedDivide, releasedMultiply } from "../lib/pisa/released.ts";
import { divide, multiply } from "../lib/pisa/routines.ts";
import { findNativeRoutines } from "../lib/vm/wasm/native.ts";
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

const numbers = [...EDGES, ...fc.sample(fc.noBias(fc.integer()), { seed: 1, numRuns: 32 }).map((n, i) => n >> i)];

/** A `.pal` that calls a routine on all pairs of the numbers, sums its results, and uncalls it. */
function callerOf(routine) {
  const count = numbers.length;
  const operands = "EXCH $16 $14\nXOR $6 $16\nEXCH $16 $14\nEXCH $16 $15\nXOR $7 $16\nEXCH $16 $15";
  const words = Array.from(routine.op, (_, at) => `r${at}: ${routine.disassemble(at, (to) => `r${to}`)}`);
  return `;; pendulum pal file
    START\nADDI $20 numbers\nADDI $21 numbers\nADDI $21 ${count}\nXOR $14 $20
    rows: BNE $14 $20 nextRow\nXOR $15 $20
    cells: BNE $15 $20 nextCell\n${operands}
    zero: BEQ $7 $0 done\nBRA r1\nRL $17 1\nADD $17 $8\nRL $17 1\nADD $17 $9\nRBRA r1\ndone: BEQ $7 $0 zero
    ${operands}\nADDI $15 1
    nextCell: BNE $15 $21 cells\nXOR $15 $21\nADDI $14 1
    nextRow: BNE $14 $21 rows\nADDI $18 l_r_sum\nEXCH $17 $18\nFINISH
    ${words.join("\n")}
    l_r_sum: DATA 0\nnumbers: ${numbers.map((number) => `DATA ${number}`).join("\n")}`;
}

for (const routine of [multiply, divide, releasedMultiply, releasedDivide]) {
  Deno.test(`${routine.name} is right, and takes the same steps natively`, () => {
    const add = (sum, word) => (sum << 1 | sum >>> 31) + word | 0;
    const results = (a, b) => /divide/i.test(routine.name) ? [a / b | 0, a % b] : [Math.imul(a, b), 0];
    const sum = numbers.flatMap((a) => numbers.flatMap((b) => b === 0 ? [] : results(a, b))).reduce(add, 0);
    const [interpreted, translated] = ["interpreter", "wasm"].map((engine) => run(callerOf(routine()), { engine }));
    assert.deepEqual(interpreted.fields, { sum });
    assert.deepEqual(translated, interpreted);
    assert.equal(findNativeRoutines(routine(), [1]).size, 1);
  });
}
