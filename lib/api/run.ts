import { LAYOUTS } from "../heap/layouts.ts";
import { EQUIPMENT } from "../run/equipment.ts";
import { load } from "../run/load.ts";
import { launch, resultOf, type RunOptions, type RunResult, SLICE } from "./launch.ts";
import { type ProgramText, sourceOf } from "./program.ts";

/**
 * Compiles a program and runs it, or runs a `.pal`. Mistakes and faults come back in `errors`; nothing is thrown.
 *
 * ```ts
 * import { run } from "@rooplpp/rooplpp";
 * import assert from "node:assert/strict";
 *
 * const program = "class Program int n int square method main() square += n * n";
 * const result = run(program, { set: { n: 12 } });
 * assert.deepEqual(result.fields, { n: 12, square: 144 });
 * assert.deepEqual(run(program, { input: result, reverse: true }).fields, { n: 12, square: 0 });
 * ```
 */
export function run(program: ProgramText, options: RunOptions = {}): RunResult {
  const { execution, ...found } = launch((build) => load(sourceOf(program), build), options, LAYOUTS);
  execution?.equip(EQUIPMENT);
  while (execution && !execution.advance(SLICE));
  return resultOf(found, execution?.finish());
}
