// The second tier against the first.
import { Op } from "../lib/pisa/instructions.ts";
import { readPal } from "../lib/pisa/reader.ts";
import { startMachine } from "../lib/run/equipment.ts";
import { pointAt } from "../lib/vm/core.ts";
import { positionAt } from "../lib/vm/wasm/flow.ts";
import { compile, Debugger, run } from "../mod.ts";
import { evaluate } from "./generated/evaluator.ts";
import { marathons } from "./generated/marathons.ts";
import { pisaPrograms, WORDS } from "./generated/pisa.ts";
import { outcomeOf } from "./generated/properties.ts";
import { assert } from "./support/assert.ts";
import { execute } from "./support/command.ts";
import { read } from "./support/files.ts";
import { loadProgram, newMachine, stateOf } from "./support/machines.ts";
import { property } from "./support/property.ts";

// A module that is not valid would go unnoticed, since the interpreter then finishes the run.
const { Module } = WebAssembly;
const invalid = [];
WebAssembly.Module = function (bytes) {
  if (!WebAssembly.validate(bytes)) invalid.push(bytes);
  return new Module(bytes);
};

property("both tiers agree on random PISA, wild or not, and when it is rewound", 60, pisaPrograms, (text) => {
  const { image, problems } = readPal(text);
  assert.deepEqual(problems, []);
  const [interpreted, translated] = ["interpreter", "wasm"].map((engine) => {
    const machine = newMachine(image, engine, text.includes("$20 -8\n") ? {} : { used: WORDS });
    let output = "";
    machine.output.write = (text) => output += text;
    return [9001, -7000, 30_000, -20_000].map((budget) => {
      const halt = budget > 0 ? machine.run(budget) : machine.rewind(Math.min(-budget, machine.steps));
      const { cells, origin } = machine.memory;
      return { halt, output, ...stateOf({ ...machine, words: cells.subarray(origin - 8, origin + WORDS) }) };
    });
  });
  assert.deepEqual(translated, interpreted);
});

property("a hot loop may change its ways long after it was translated", 15, marathons, (text) => {
  const options = { heap: 2 ** 12, stack: 2 ** 12 };
  const stats = text.length % 3 === 0;
  const [interpreted, translated] = ["interpreter", "wasm"].map((engine) => run(text, { ...options, stats, engine }));
  assert.deepEqual(outcomeOf(interpreted), evaluate(text));
  assert.deepEqual(translated, interpreted);
  if (interpreted.errors.length > 0) return;
  const back = { ...options, input: interpreted, reverse: true, unchecked: stats };
  assert.deepEqual(run(text, { ...back, engine: "wasm" }), run(text, { ...back, engine: "interpreter" }));
});

Deno.test("all that code was valid", () => assert.equal(invalid.length, 0));

Deno.test("a method's steps with callees count a recursion once, and a method that is written out in full", () => {
  const program = `class P int x int y
    method leaf(int n) y += n * x
    method middle(int n) call leaf(n) x += 1
    method down(int n) if n > 0 then call middle(n) call down(n - 1) fi n > 0
    method main() for i in (1..40) do call down(i) end`;
  for (const engine of ["interpreter", "wasm"]) {
    const { steps, methods } = run(program, { stats: true, engine }).stats;
    const order = ["multiply", "P.leaf", "P.middle", "P.down", "P.main", "set-up"];
    let sum = 0;
    for (const method of order.map((name) => methods.find((method) => method.name === name))) {
      assert.equal(method.withCallees, sum += method.steps);
    }
    assert.equal(sum, steps);
  }
});

Deno.test("overloads are told apart in the statistics", () => {
  const program = "class P int x method f() x += 1 method f(int y) x += y method main() call f() call f(2)";
  const names = run(program, { stats: true }).stats.methods.map(({ name }) => name);
  assert.deepEqual(names.sort(), ["P.f/0", "P.f/1", "P.main", "set-up"]);
});

function finished(text, start = {}) {
  const machine = startMachine(loadProgram(text), start);
  assert.equal(machine.run(), "finished");
  return machine;
}

Deno.test("`auto` interprets a short run, and translates nearly all of a long one, recursion and output too", () => {
  const list = read("examples/linked-list.rplpp");
  assert.equal(finished(list, { set: { count: 5 } }).translatedSteps, 0);
  const table = 'class P int n method main() for i in (1..50000) do show(i) print(" and\\n") end';
  for (const machine of [finished(list, { set: { count: 100_000 } }), finished(table), finished(compile(table).text)]) {
    assert.ok(machine.translatedSteps / machine.steps > 0.95);
  }
});

Deno.test("a run in loose slices stays in translated code, and still ends at the exact step", () => {
  const machine = startMachine(
    loadProgram("class P int x method main() for i in (1..999999) do x += i * i / 7 end"),
    {},
  );
  while (machine.steps < 9e8) assert.equal(machine.run(9e8 - machine.steps, 100_000), "paused");
  assert.equal(machine.steps, 9e8);
  assert.ok(machine.steps - machine.translatedSteps < 100_000);
});

Deno.test("a branch that is first taken late, and a first uncall, translate nothing again", () => {
  const { translator, steps, translatedSteps } = finished(`class P int x int y int[] a
    method work(int i)
      for k in (0..7) do
        if i > 20000 then a[k] += i * k else x += a[k] + 1 fi i > 20000
      end
    method main()
      new int[8] a
      for i in (1..30000) do call work(i) end
      for i in (30000..1) do uncall work(i) end`);
  assert.equal(translator.totals.repeats, 0);
  assert.ok(steps - translatedSteps < 100_000);
});

const CALLS_LEAF = `class P int x int[] a
  method least(int p, int q, int r)
    if p < q then
      r += p
    else
      r += q
    fi p < q
  method main()
    new int[3] a
    for i in (1..90000) do call least(a[i & 1] + i, 80000, a[2]) end`;

Deno.test("a loop runs through a small method without calling it", () => {
  const machine = startMachine(loadProgram(CALLS_LEAF), {});
  machine.run(10 ** 6);
  const { cells, entries } = machine.memory;
  const entry = machine.image.op.indexOf(Op.SWAPBR);
  // Without its link, each real call would leave for the interpreter.
  cells[entries + positionAt(pointAt(entry, 1), true)] = 0;
  machine.flags[pointAt(entry, 1)] = 0;
  const interpreted = () => machine.steps - machine.translatedSteps;
  const before = interpreted();
  assert.equal(machine.run(), "finished");
  assert.ok(interpreted() - before < 2000);
});

Deno.test("a breakpoint in such a method stops a loop that has been translated", () => {
  const { session } = Debugger.start(CALLS_LEAF);
  session.setBreakpoint("6");
  assert.equal(session.move("continue").reason, "breakpoint");
  assert.equal(session.evaluate("p").value, "p = 80000");
});

Deno.test("long straight code before wide forks becomes code of linear size", () => {
  const bytesPerWord = (size) => {
    const straight = Array.from({ length: size }, (_, i) => i % 50 ? "x += y y ^= x" : "x += y * y");
    const arms = Array.from({ length: size }, (_, i) => `if k = ${i} then y += ${i} else`);
    const { translator: { totals } } = finished(
      `class P int a int b
      method mix(int x, int y, int k) ${straight.join("\n")}
        ${arms.join("\n")} skip ${arms.map((_, i) => `fi k = ${size - 1 - i}`).join("\n")}
      method main() for i in (1..40) do call mix(a, b, i * 7 % ${size}) end`,
      { engine: "wasm" },
    );
    return totals.bytes / totals.words;
  };
  for (const size of [20, 200]) assert.ok(bytesPerWord(size) < 40);
});

const HOT = "class P int x method main() for i in (1..50000) do x += i end";

Deno.test("the interpreter finishes a run if WebAssembly refuses a module or a memory", () => {
  for (const part of ["Module", "Memory"]) {
    const original = WebAssembly[part];
    let refusals = 0;
    WebAssembly[part] = function () {
      refusals++;
      throw new WebAssembly.CompileError("the page's policy forbids this");
    };
    try {
      assert.deepEqual([run(HOT).fields, refusals], [{ x: 1250025000 }, 1]);
    } finally {
      WebAssembly[part] = original;
    }
  }
});

Deno.test("a run needs no WebAssembly at all", async () => {
  const script = `import { run } from "./mod.ts"; console.log(typeof WebAssembly, run(${
    JSON.stringify(HOT)
  }).fields.x)`;
  const { out } = await execute(Deno.execPath(), ["eval", "--v8-flags=--jitless", script]);
  assert.equal(out, "undefined 1250025000\n");
});

Deno.test("a .pal may use the words below 0, in both tiers", () => {
  const downTo = (lowest) =>
    `;; pendulum pal file
    ADDI $1 ${lowest + 9000}
    ADDI $3 9000
    top: BNE $2 $0 again
    ADDI $1 -1
    ADDI $2 1
    EXCH $4 $1
    ADD $4 $2
    EXCH $4 $1
    again: BNE $2 $3 top
    EXCH $4 $1
    SHOW $0
    SHOW $4
    FINISH`;
  for (const engine of ["interpreter", "wasm"]) {
    assert.equal(run(downTo(-(2 ** 24)), { engine }).output, "9000");
    assert.equal(run(downTo(-(2 ** 24) - 1), { engine }).errors[0].code, "bad-address");
  }
});
