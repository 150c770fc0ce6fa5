// What must hold for every valid program.
import { compile, Debugger, format, invert, run } from "../../mod.ts";
import { sourceOf } from "../../lib/api/program.ts";
import { LAYOUTS } from "../../lib/heap/layouts.ts";
import { Execution } from "../../lib/run/execution.ts";
import { EQUIPMENT, startMachine } from "../../lib/run/equipment.ts";
import { parse } from "../../lib/syntax/parser.ts";
import { nonZeroMask } from "../../lib/vm/core.ts";
import { findProcedures } from "../../lib/vm/procedures.ts";
import { assert } from "../support/assert.ts";
import { assertAllZero } from "../support/expectations.ts";
import { loadProgram, stateOf } from "../support/machines.ts";
import { evaluate } from "./evaluator.ts";
import { MAX_STATEMENTS } from "./programs.ts";

/** Small enough for whole memories to be compared. */
const SIZES = { heap: 2 ** 15, stack: 2 ** 14 };
const MAX_HINTED_STEPS = 20_000;

/**
 * Any allocator, picked by the text so that a failure can be replayed. Most get the default, which is the quickest to
 * compile and run. The others get a heap that is roomy even when it is divided.
 */
function anyHeap(text, salt = 0) {
  const names = Object.keys(LAYOUTS);
  const allocator = names[(text.length + salt) % (4 * names.length)];
  return allocator ? { ...SIZES, heap: 2 ** 19, allocator } : SIZES;
}

export function outcomeOf({ fields, heap, output, errors: [error] }) {
  return error ? { fault: { code: error.code, line: error.line }, output } : { fields, heap, output };
}

/** From zeros and from the result, each in both directions; but not where the run then goes on for long. */
function startsOf(text) {
  const result = evaluate(text);
  const inputs = result.fault ? [undefined] : [undefined, result];
  return inputs.flatMap((input) => [false, true].map((reverse) => ({ input, reverse })))
    .map((start) => ({ start, expected: evaluate(text, { ...start, maxStatements: MAX_STATEMENTS }) }))
    .filter(({ expected }) => !["step-limit", "stack-overflow", "out-of-memory"].includes(expected.fault?.code));
}

function ending(loaded, settings) {
  const execution = new Execution(loaded, settings).equip(EQUIPMENT);
  execution.advance(Infinity);
  return execution.finish();
}

export function agreesWithEvaluator(text) {
  const [checked, unchecked, plain] = [{}, { unchecked: true }, { debuggable: true }]
    .map((build) => loadProgram(text, { ...anyHeap(text), ...build }));
  startsOf(text).forEach(({ start, expected }, index) => {
    const interpreted = ending(checked, { ...start, stats: index > 0, engine: "interpreter" });
    assert.deepEqual(outcomeOf(interpreted), expected);
    assertHintsHold(checked, start);
    if (index % 3 === 0) assert.deepEqual(ending(checked, { ...start, stats: index > 0, engine: "wasm" }), interpreted);
    assert.deepEqual(outcomeOf(ending(plain, start)), expected);
    if (!expected.fault) assert.deepEqual(outcomeOf(ending(unchecked, start)), expected);
  });
}

/** The debugger's build is not optimised, so it also knows each message's values and chain of calls. */
export function agreesFromEveryState({ text, inputs }) {
  const [checked, unchecked, plain] = [{}, { unchecked: true }, { debuggable: true }]
    .map((build) => loadProgram(text, { ...anyHeap(text), ...build }));
  inputs.forEach((input, index) => {
    const start = { input, reverse: index % 2 === 1, engine: "interpreter" };
    const [expected, actual] = [evaluate(text, start), ending(checked, start)];
    assert.deepEqual(outcomeOf(actual), expected);
    assertHintsHold(checked, start);
    if (index === text.length % inputs.length) assert.deepEqual(ending(checked, { ...start, engine: "wasm" }), actual);
    if (expected.fault) assertSameReport(actual.errors[0], ending(plain, start).errors[0]);
    else assert.deepEqual(outcomeOf(ending(unchecked, start)), expected);
  });
}

/** A failed assertion shows the values that are in registers, so either build may know a name that the other does not. */
function assertSameReport(one, other) {
  const without = (report, twin) => ({
    ...report,
    labels: report.labels.map((label, index) => {
      const isShared = (name) => twin.labels[index]?.message.includes(`${name} is `);
      const message = label.message.replace(/[:,] (\w+) is [^,]+/g, (part, name) => isShared(name) ? part : "");
      return { ...label, message: message.replaceAll(":", ",") };
    }),
  });
  assert.deepEqual(without(one, other), without(other, one));
}

/** Translated code relies on the compiler's hints unchecked, so the interpreter checks them at every step. */
function assertHintsHold(loaded, start) {
  const machine = startMachine(loaded, { ...start, engine: "interpreter" });
  const { image, registers, hints: { clears, passes, occupied } } = machine;
  const named = new Int32Array(image.size);
  for (const { start, end } of findProcedures(image)) {
    const parts = [image.a, image.b, image.c].flatMap((part) => [...part.subarray(start, end)]);
    named.fill(parts.reduce((all, register) => all | 1 << register, 0), start, end);
  }
  for (let halt = "paused"; halt === "paused" && machine.steps < MAX_HINTED_STEPS;) {
    const { pc, dir } = machine;
    const before = registers[image.a[pc]];
    if (machine.br !== 0 && nonZeroMask(registers) & named[pc] & ~occupied[pc]) {
      assert.fail(`a register is in use at ${pc}`);
    }
    halt = machine.run(1);
    const cleared = clears[pc] === dir ? registers[image.a[pc]] : clears[pc] === -dir ? before : 0;
    if (cleared !== 0 || (passes[pc] === dir && machine.br !== 0)) assert.fail(`the hint at ${pc} is wrong`);
  }
}

/** The later passes run code that the earlier ones have had translated. */
export function rewindsExactly(text) {
  const loaded = loadProgram(text, SIZES);
  const [interpreter, wasm] = ["interpreter", "wasm"].map((engine) => startMachine(loaded, { engine }));
  const first = stateOf(interpreter);
  const halt = interpreter.run();
  const last = stateOf(interpreter);
  if (halt === "finished") assert.ok(last.registers.every((word) => word === 0));
  interpreter.rewind(last.steps);
  assert.deepEqual(stateOf(interpreter), first);

  for (const part of [2, 3, 5]) {
    const steps = Math.floor(last.steps / part);
    interpreter.run(steps);
    wasm.run(steps);
    assert.deepEqual(stateOf(wasm), stateOf(interpreter));
    interpreter.rewind(steps);
    assert.equal(wasm.run(), halt);
    assert.deepEqual(stateOf(wasm), last);
    wasm.rewind(last.steps);
    assert.deepEqual(stateOf(wasm), first);
  }
}

export function runsAsPal(text) {
  const [source, pal] = [run(text, anyHeap(text)), run(compile(text, anyHeap(text)).text)];
  assert.equal(pal.steps, source.steps);
  assert.equal(pal.output, source.output);
  assert.equal(pal.errors.length, source.errors.length);
  for (const [name, value] of Object.entries(source.fields)) {
    if (typeof value === "number") assert.equal(pal.fields[name], value);
  }
}

export function isUndoneByItsInverse(text) {
  const result = run(text, anyHeap(text));
  if (result.errors.length > 0) return;
  const inverse = invert(text).text;
  assertAllZero(run(inverse, { ...anyHeap(text, 1), input: result }));
  assert.deepEqual(outcomeOf(run(invert(inverse).text)), outcomeOf(result));
}

export function keepsItsTreeWhenFormatted(text) {
  const shapeOf = (text) =>
    JSON.stringify(
      parse(sourceOf(text)).program,
      (key, value) => /^(start|end)$/.test(key) && typeof value === "number" ? 0 : value,
    );
  const tidy = format(text).text;
  assert.equal(shapeOf(tidy), shapeOf(text));
  assert.equal(format(tidy).text, tidy);
}

export function stepsBackTheWayItCame(text) {
  const { session } = Debugger.start(text, anyHeap(text));
  const look = () => ({ steps: session.steps, frames: session.frames(), memory: session.memory() });
  const trail = [look()];
  let pause;
  while (trail.length < 60 && (pause = session.move("step")).reason === "step") trail.push(look());
  const expected = evaluate(text).fault;
  if (pause.reason === "step") pause = session.move("continue");
  assert.deepEqual(pause.fault && { code: pause.fault.code, line: pause.fault.line }, expected);
  session.seek(trail.at(-1).steps);
  for (const moment of trail.reverse()) {
    assert.deepEqual(look(), moment);
    session.move("step", { backwards: true });
  }
}
