// Looks inside a run, below the library.
import { compilerOptions } from "../../lib/api/options.ts";
import { sourceOf } from "../../lib/api/program.ts";
import { LAYOUTS } from "../../lib/heap/layouts.ts";
import { REGISTER_COUNT } from "../../lib/pisa/instructions.ts";
import { load } from "../../lib/run/load.ts";
import { Machine } from "../../lib/vm/machine.ts";
import { Translator } from "../../lib/vm/wasm/translator.ts";
import { assert } from "./assert.ts";

export function loadProgram(text, { debuggable = false, ...options } = {}) {
  const { loaded, errors } = load(sourceOf(text), compilerOptions(options, debuggable, LAYOUTS));
  assert.deepEqual(errors, []);
  return loaded;
}

export function newMachine(image, engine, setup) {
  return Object.assign(new Machine(image, engine, setup), { Translator });
}

/** All that a machine holds. */
export function stateOf({ pc, br, dir, steps, registers, words }) {
  return { pc, br, dir, steps, registers: registers.slice(0, REGISTER_COUNT), words: words.slice() };
}
