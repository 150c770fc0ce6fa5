import { descend } from "../diagnostics/descent.ts";
import { type Findings, findings, type Problem } from "../diagnostics/diagnostic.ts";
import type { Source } from "../diagnostics/source.ts";
import { parse } from "../syntax/parser.ts";
import type * as syntax from "../syntax/tree.ts";
import { Declarations } from "./declarations.ts";
import { withoutHarmlessArguments } from "./reach.ts";
import { StatementChecker } from "./statements.ts";
import type { Method, Program } from "./tree.ts";

export interface Checked extends Findings {
  /** Present if there are no errors. */
  accepted?: { program: Program; declarations: Declarations };
}

/** Parses and checks a program. If `strict`, the dialect and the warnings are errors. */
export function checkSource(source: Source, strict = false): Checked {
  const { problems, declarations, main } = checkParsed(source, parse(source), { strict, consumes: true });
  const result = findings(problems, source);
  if (!declarations || !main || result.errors.length > 0) return result;
  return {
    ...result,
    accepted: { program: { types: declarations.types, main, keys: declarations.build.keys }, declarations },
  };
}

/** There are no `declarations` if some may be missing, through a syntax error or an import that failed. */
export function checkParsed(
  source: Source,
  { program: written, problems: syntaxProblems, warnings = [] }: ReturnType<typeof parse>,
  { strict = false, consumes = false } = {},
): { problems: Problem[]; declarations?: Declarations; main?: Method } {
  const missing = source.imports.flatMap(({ span, failure }) =>
    failure ? [{ code: "missing-import", span, ...failure }] : []
  );
  if (written.damaged || missing.length > 0) return { problems: [...missing, ...syntaxProblems] };

  const declarations = new Declarations(source, written);
  const main = declarations.main();
  for (const [method, { body, damaged }] of declarations.methods) {
    if (!damaged) method.body = descend(new StatementChecker(declarations, method, consumes).statements(body));
  }
  // On a line with a syntax error, the tree may not say what its author meant.
  const lineOf = ({ span }: Problem): number | undefined => span && source.lineIndex(span.start);
  const brokenLines = new Set(syntaxProblems.map(lineOf));
  let problems = [...syntaxProblems, ...declarations.problems.filter((problem) => !brokenLines.has(lineOf(problem)))];
  if (strict) {
    // The standard library is reported once, at its `import`.
    const isOwn = ({ span }: syntax.Addition): boolean => !/^std\/\w+$/.test(source.line(span.start).file);
    problems = [...problems, ...[...written.additions, ...declarations.additions].filter(isOwn).map(additionProblem)]
      .map((problem) => ({
        ...problem,
        severity: "error",
      }));
  } else problems = withoutHarmlessArguments(problems, declarations.methods.keys());
  // What the parser warns of is the thesis's language, so `strict` lets it pass.
  const doubts = warnings.filter((warning) => !brokenLines.has(lineOf(warning)));
  return { problems: [...problems, ...doubts], declarations, main };
}

function additionProblem({ kind, feature, span }: syntax.Addition): Problem {
  const hint = "rewrite it in the thesis's grammar, or check without `--strict`";
  const origin = kind === "dialect" ? "belongs to the Yokoyama Laboratory's dialect" : "is an extension of rooplpp";
  return { code: kind, message: `${feature} ${origin}, and is not part of the thesis's language`, span, hint };
}
