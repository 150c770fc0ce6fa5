import { listing } from "../codegen/listing.ts";
import type { Findings } from "../diagnostics/diagnostic.ts";
import { LAYOUTS } from "../heap/layouts.ts";
import { load } from "../run/load.ts";
import { requireSource } from "../run/program.ts";
import { type CompileOptions, compilerOptions, unknownOptions, unlessRefused } from "./options.ts";
import { type ProgramText, sourceOf } from "./program.ts";

/** The result of turning a program into other text. */
export interface Translated extends Findings {
  /** The new text. Absent if there are errors. */
  text?: string;
}

/**
 * Compiles a program to the text of a `.pal` file, which `run` and PendVM can run.
 *
 * ```ts
 * import { compile, run } from "@rooplpp/rooplpp";
 * import assert from "node:assert/strict";
 *
 * const { text } = compile("class Program int x method main() x += 6 * 7");
 * assert.deepEqual(run(text!).fields, { x: 42 });
 * ```
 */
export function compile(program: ProgramText, options: CompileOptions = {}): Translated {
  return unlessRefused<Translated>(() => {
    const source = requireSource(sourceOf(program));
    const { loaded, ...found } = load(source, compilerOptions(options, false, LAYOUTS));
    found.warnings = [...unknownOptions(options), ...found.warnings];
    return loaded ? { ...found, text: listing(loaded.compiled!, source).lines.join("\n") + "\n" } : found;
  }, (errors) => ({ errors, warnings: [] }));
}
