// Looks inside a run, below the library.
import { compilerOptions, sourceOf } from "../../lib/api/options.ts";
import { REGISTER_COUNT } from "../../lib/pisa/instructions.ts";
import { load, startMachine } from "../../lib/state/program.ts";
import { assert } from "./assert.ts";

export function machineFor(text, { debuggable = false, ...options } = {}) {
  const { loaded, errors } = load(sourceOf(text), compilerOptions(options, debuggable));
  assert.deepEqual(errors, []);
  return { machine: startMachine(loaded, options), loaded };
}

/** All that a machine holds, up to an address. */
export function stateOf({ pc, br, dir, steps, registers, words }, size = words.length) {
  return { pc, br, dir, steps, registers: registers.slice(0, REGISTER_COUNT), words: words.slice(0, size) };
}
