// What compiled files send to the output. PendVM reads an item's words only in their forward order, whatever its direction.
import { run } from "../mod.ts";
import { startMachine } from "../lib/run/equipment.ts";
import { assert } from "./support/assert.ts";
import { loadProgram } from "./support/machines.ts";

const SIZES = { heap: 64, stack: 64 };
const program = (output, main) => `class P int[] a method say() ${output} method main() new int[2] a ${main}`;

function wordsSentBy(text) {
  const machine = startMachine(loadProgram(text, SIZES), { engine: "interpreter" });
  const words = [];
  machine.output.show = (word) => words.push(word);
  machine.run();
  return words;
}

for (const output of ['print("hello\\n")', "show(a.length)", "show(a)", 'print("a = ", a, 7)']) {
  Deno.test(`${output} sends the same words in both directions`, () => {
    const forwards = wordsSentBy(program(output, "call say()"));
    assert.ok(forwards.length > 1);
    assert.deepEqual(wordsSentBy(program(output, "uncall say()")), forwards);
  });
}

Deno.test("a run that is stopped while it prints backwards knows its direction", () => {
  const text = program("print(a, a)", "uncall say()");
  const { steps } = run(text, SIZES);
  const inSay = Array.from({ length: 20 }, (_, index) => run(text, { ...SIZES, maxSteps: steps - 1 - 7 * index }))
    .flatMap(({ errors }) => errors[0]?.notes.filter((note) => note.startsWith("in P.say")) ?? []);
  assert.ok(inSay.length > 10);
  assert.deepEqual(inSay.filter((note) => !/running backwards, uncalled/.test(note)), []);
});
