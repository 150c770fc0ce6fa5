import { checkSource } from "../check/check.ts";
import { findings } from "../diagnostics/diagnostic.ts";
import { Source } from "../diagnostics/source.ts";
import { requireSource } from "../run/program.ts";
import { invertProgram } from "../syntax/invert.ts";
import { parse } from "../syntax/parser.ts";
import { printProgram } from "../syntax/printer.ts";
import type { Translated } from "./compile.ts";
import { unlessRefused } from "./options.ts";
import { type ProgramText, projectOf, sourceOf } from "./program.ts";

/**
 * Lays a program out in the one house style. Comments, blank lines between groups, parentheses and the spelling of
 * literals stay. Only the syntax has to be right, and imports are not followed.
 *
 * ```ts
 * import { format } from "@rooplpp/rooplpp";
 * import assert from "node:assert/strict";
 *
 * assert.equal(format("class P int x method main() x+=0x10").text, "class P\n    int x\n\n    method main()\n        x += 0x10\n");
 * ```
 */
export function format(program: ProgramText): Translated {
  return rewrite(() => new Source(projectOf(program).files), (source) => {
    const { program, problems } = parse(source);
    return problems.length > 0
      ? findings(problems, source)
      : { errors: [], warnings: [], text: printProgram(program, source) };
  });
}

/**
 * The program that undoes this one, formatted, with each comment still beside its statement. It need not have a `main`.
 * It has no imports: the files that they name are part of it, inverted too.
 *
 * ```ts
 * import { invert, run } from "@rooplpp/rooplpp";
 * import assert from "node:assert/strict";
 *
 * const inverse = invert("class P int x int y method main() x += 2 y ^= x").text!;
 * assert.deepEqual(run(inverse, { set: { x: 2, y: 2 } }).fields, { x: 0, y: 0 });
 * ```
 */
export function invert(program: ProgramText): Translated {
  return rewrite(() => sourceOf(program), (source) => {
    const { errors: all, warnings } = checkSource(source);
    const errors = all.filter(({ code }) => code !== "no-main");
    if (errors.length > 0) return { errors, warnings };
    const inverse = printProgram(invertProgram(parse(source).program), source);
    // Comments have new neighbours now, and `format` sets the blank lines and the indentation by those.
    return { errors, warnings, text: source.text.includes("//") ? format(inverse).text ?? inverse : inverse };
  });
}

function rewrite(read: () => Source, action: (source: Source) => Translated): Translated {
  return unlessRefused(() => action(requireSource(read())), (errors) => ({ errors, warnings: [] }));
}
