import { diagnose, type Diagnostic, type Findings } from "../diagnostics/diagnostic.ts";
import { LAYOUTS } from "../heap/layouts.ts";
import { expectationsIn, judge, type Verdict } from "../run/expectations.ts";
import type { RunOptions, RunResult } from "./launch.ts";
import { type CompileOptions, compilerOptions, unlessRefused } from "./options.ts";
import { type ProgramText, projectOf, sourceOf } from "./program.ts";
import { run } from "./run.ts";
import type { Source, SourceFile } from "../diagnostics/source.ts";

/** Enough for any program that one would wait for in a test, and few enough that an endless loop ends in seconds. */
const DEFAULT_MAX_STEPS = 2_000_000_000;

/** How to test. */
export interface TestOptions extends CompileOptions {
  /** Stop a run with the fault `step-limit` after so many instructions. The default is two thousand million. */
  maxSteps?: number;
}

/** What became of a test. Its `errors` and `warnings` are only those that no comment expects. */
export interface TestResult extends Findings {
  /** Whether all verdicts passed, and `errors` is empty. */
  passed: boolean;
  /** One for each `// expect`, in order. */
  verdicts: Verdict[];
}

/**
 * Runs a program, and compares what happens with the `// expect` comments in the files given; those in imported files
 * do not count. A program that succeeds must also run back from its result to zero.
 *
 * ```ts
 * import { test } from "@rooplpp/rooplpp";
 * import assert from "node:assert/strict";
 *
 * const { passed, verdicts: [{ line, actual }] } = test("class P int x method main() x += 6 * 9\n// expect x = 42");
 * assert.deepEqual([passed, line, actual], [false, 2, "x = 54"]);
 * ```
 */
export function test(program: ProgramText, options: TestOptions = {}): TestResult {
  return unlessRefused(
    () => testSource(sourceOf(program), projectOf(program).files, options),
    (errors) => ({ passed: false, verdicts: [], errors, warnings: [] }),
  );
}

/** `files` are those of the source whose comments count. */
export function testSource(source: Source, files: SourceFile[], options: TestOptions): TestResult {
  compilerOptions(options, false, LAYOUTS);
  const runOptions: RunOptions = { ...options, maxSteps: options.maxSteps ?? DEFAULT_MAX_STEPS };
  const result = run(source, runOptions);
  const { verdicts, errors, warnings } = judge(files.flatMap(expectationsIn), result);
  if (result.errors.length === 0) errors.push(...errorsGoingBack(source, result, runOptions));
  return { passed: errors.length === 0 && verdicts.every(({ passed }) => passed), verdicts, errors, warnings };
}

function errorsGoingBack(source: Source, result: RunResult, options: RunOptions): Diagnostic[] {
  const { errors, fields } = run(source, { ...options, input: result, reverse: true, onOutput: () => {} });
  const note = "the program ran, but this stopped it on its way back from the result to zero";
  if (errors.length > 0) return errors.map((error) => ({ ...error, notes: [...error.notes, note] }));
  const left = Object.keys(fields).find((name) => fields[name]);
  if (left === undefined) return [];
  return [diagnose({ code: "not-undone", message: `after running back from the result, \`${left}\` is not 0 or nil` })];
}
