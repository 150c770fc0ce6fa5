import { checkSource } from "../check/check.ts";
import { type Diagnostic, type Findings, findings } from "../diagnostics/diagnostic.ts";
import { render } from "../diagnostics/render.ts";
import { readPal } from "../pisa/reader.ts";
import { isPal } from "../run/program.ts";
import { unknownOptions, unlessRefused } from "./options.ts";
import { type ProgramText, sourceOf } from "./program.ts";

/**
 * Finds every mistake in a program or a `.pal`, without running it. With `strict`, warnings and every use of the
 * dialect are errors.
 *
 * ```ts
 * import { check } from "@rooplpp/rooplpp";
 * import assert from "node:assert/strict";
 *
 * const { errors } = check("class Program int x method main() x -= x");
 * assert.equal(errors[0].code, "self-update");
 * ```
 */
export function check(program: ProgramText, options: { strict?: boolean } = {}): Findings {
  return unlessRefused(() => {
    const source = sourceOf(program);
    const { errors, warnings } = isPal(source)
      ? findings(readPal(source.text).problems, source)
      : checkSource(source, options?.strict);
    return { errors, warnings: [...unknownOptions(options), ...warnings] };
  }, (errors) => ({ errors, warnings: [] }));
}

/**
 * A diagnostic as the command line prints it, without colour. Given the program, it shows the source lines.
 *
 * ```ts
 * import { check, renderDiagnostic } from "@rooplpp/rooplpp";
 * import assert from "node:assert/strict";
 *
 * const program = "class Program int total method main() totl += 1";
 * assert.match(renderDiagnostic(check(program).errors[0], program), /did you mean `total`/);
 * ```
 */
export function renderDiagnostic(diagnostic: Diagnostic, program?: ProgramText): string {
  return render(diagnostic, program === undefined ? undefined : sourceOf(program));
}
