/**
 * A toolchain for ROOPL++, an object-oriented language in which every program also runs backwards. It checks programs,
 * compiles them to PISA, the instruction set of a reversible processor, and runs them on its own VM.
 *
 * Everything here works on strings, does no I/O, and runs in Deno, Node and browsers. A mistake in a program is never
 * thrown: it comes back as a {@link Diagnostic}.
 *
 * ```ts
 * import { run } from "@rooplpp/rooplpp";
 * import assert from "node:assert/strict";
 *
 * const program = `
 *   class Program
 *       int a
 *       int b
 *
 *       method main()
 *           for i in (1..10) do
 *               a += b
 *               a <=> b
 *           end`;
 *
 * const result = run(program, { set: { b: 1 } });
 * assert.deepEqual(result.fields, { a: 55, b: 89 });
 * assert.deepEqual(run(program, { input: result, reverse: true }).fields, { a: 0, b: 1 });
 * ```
 *
 * @module
 */

export { check, renderDiagnostic } from "./lib/api/check.ts";
export { compile, type Translated } from "./lib/api/compile.ts";
export { Debugger, type DebugOptions } from "./lib/api/debugger.ts";
export type {
  AllocatorState,
  Answer,
  Block,
  Breakpoint,
  Change,
  Datum,
  Frame,
  LookOptions,
  Motion,
  Pause,
  Processor,
  Slot,
  Watchpoint,
} from "./lib/debug/types.ts";
export type { RunOptions, RunResult } from "./lib/api/launch.ts";
export type { CompileOptions, StartOptions } from "./lib/api/options.ts";
export type { ProgramText, Project } from "./lib/api/program.ts";
export { format, invert } from "./lib/api/rewrite.ts";
export { run } from "./lib/api/run.ts";
export { test, type TestOptions, type TestResult } from "./lib/api/test.ts";
export { type Token, tokenize } from "./lib/api/tokens.ts";
export type { Diagnostic, Findings, Label } from "./lib/diagnostics/diagnostic.ts";
export type { Position, SourceFile } from "./lib/diagnostics/source.ts";
export type { ImportReader } from "./lib/imports/resolve.ts";
export type { Verdict } from "./lib/run/expectations.ts";
export type { HeapEntry, State, Value } from "./lib/state/format.ts";
export type { HeapStats } from "./lib/run/heap-stats.ts";
export type { Stats } from "./lib/run/stats.ts";
