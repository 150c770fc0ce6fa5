// `const`: each value is computed here, from literals and the constants before it.
import type { Problem } from "../diagnostics/diagnostic.ts";
import type { Source, Span } from "../diagnostics/source.ts";
import type { Remedy } from "../diagnostics/suggest.ts";
import { divides, OPERATORS, shortCircuits, UNARY } from "../syntax/operators.ts";
import type * as syntax from "../syntax/tree.ts";

export interface Constant {
  /** Absent if it has an error. */
  value?: number;
  span: Span;
}

interface Reporter {
  source: Source;
  report(problem: Problem): void;
  suggest(name: syntax.Name, candidates: () => Iterable<string>, otherwise: string): Remedy;
}

export function evaluateConstants(written: syntax.Constant[], reporter: Reporter): Map<string, Constant> {
  const constants = new Map<string, Constant>();
  const declared = new Map(written.toReversed().map(({ name }) => [name.text, name.span]));
  const fail = (problem: Problem): undefined => void reporter.report(problem);

  const named = (name: string, span: Span): number | undefined => {
    if (constants.has(name)) return constants.get(name)!.value;
    const later = declared.get(name);
    const hint = "a constant is computed from literals and the constants above it";
    return fail({
      code: "unknown-name",
      message: later ? `the constant \`${name}\` has no value yet` : `there is no constant \`${name}\``,
      span,
      related: later && [[later, "declared here"]],
      ...reporter.suggest({ text: name, span }, () => later ? [] : constants.keys(), hint),
    });
  };

  /** What `&&` or `||` skips must still make sense, but cannot fault. */
  const valueOf = (expression: syntax.Expression, isSkipped = false): number | undefined => {
    switch (expression.kind) {
      case "number":
        return expression.value;
      case "name":
        return named(expression.text, expression.span);
      case "group":
        return valueOf(expression.inner, isSkipped);
      case "unary": {
        const [operand, [left, operator]] = [valueOf(expression.operand, isSkipped), UNARY[expression.operator]];
        return operand === undefined ? undefined : OPERATORS[operator].apply(left, operand);
      }
      case "chain":
        return expression.links.reduce((left: number | undefined, { operator, operand }) => {
          const right = valueOf(operand, isSkipped || left === undefined || shortCircuits(operator, left));
          if (left === undefined || right === undefined) return undefined;
          if (right !== 0 || !divides(operator) || isSkipped) return OPERATORS[operator].apply(left, right);
          const hint = "a constant is computed before the program runs, so it must have a value";
          return fail({
            code: "bad-constant",
            message: "this constant divides by zero",
            span: operand.span,
            label: "this is 0",
            hint,
          });
        }, valueOf(expression.first, isSkipped));
      default:
        return fail({
          code: "bad-constant",
          message: `\`${reporter.source.quote(expression.span)}\` cannot be part of a constant`,
          span: expression.span,
          hint: "a constant is an int, computed from literals and the constants above it",
        });
    }
  };

  for (const { name: { text, span }, value: expression } of written) {
    const value = valueOf(expression);
    if (!constants.has(text)) constants.set(text, { value, span });
    else {
      fail({
        code: "duplicate-name",
        message: `the constant \`${text}\` is declared twice`,
        span,
        label: "declared again here",
        related: [[constants.get(text)!.span, "first declared here"]],
        hint: "rename or remove one of them; all files of a program share their constants",
      });
    }
  }
  return constants;
}
