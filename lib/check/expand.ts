// `construct`, `for` and `switch`, written out in the statements that the code generator knows.
import type { Span } from "../diagnostics/source.ts";
import { type Builder, constantValue } from "./builder.ts";
import type { End, Expression, Statement, Variable } from "./tree.ts";
import { type Class, INT, NIL } from "./types.ts";

/**
 *     local C x = nil   new C x   body   delete C x   delocal C x = nil
 */
export function expandConstruct(
  build: Builder,
  type: Class,
  variable: Variable,
  body: Statement[],
  { opening, closing }: { opening: Span; closing: Span },
): Statement {
  const end = (span: Span): End => ({
    expression: build.constant(0, span, NIL),
    span,
    standsFor: "construct",
    hidden: true,
  });
  const target = build.variable(variable, variable.span);
  return {
    kind: "local",
    variable,
    entry: end(opening),
    body: [{ kind: "new", type, target, span: opening }, ...body, { kind: "delete", type, target, span: closing }],
    exit: end(closing),
  };
}

interface For {
  variable: Variable;
  first: Expression;
  last: Expression;
  body: Statement[];
  span: Span;
  bodyMayChangeVariable: boolean;
}

/**
 *     local first = a   local last = b   local step = 1 - 2 * (first > last)   local counter = first
 *     from counter = first do
 *         local i = counter   body   delocal i = counter
 *     loop counter += step until counter = last
 *     delocal counter = last   delocal step = …   delocal last = b   delocal first = a
 *
 * A constant needs no variable, and `i` itself counts if the body cannot change it.
 */
export function expandFor(build: Builder, loop: For): Statement {
  const { span } = loop;
  const end = (expression: Expression, standsFor?: End["standsFor"]): End => ({
    expression,
    span,
    standsFor,
    hidden: true,
  });
  const fixed = (expression: Expression, use: (value: Expression) => Statement): Statement => {
    const value = constantValue(expression);
    if (value !== undefined) return use(build.constant(value, span));
    const variable = build.declare("for", INT, span, true);
    const ends = end(expression, "for-bound");
    return { kind: "local", variable, entry: ends, body: [use(build.variable(variable, span))], exit: ends };
  };

  const variable = loop.bodyMayChangeVariable ? build.declare("for", INT, span, true) : loop.variable;
  const counter = build.variable(variable, span);
  const copy = end(counter, "for-variable");
  const body: Statement[] = loop.bodyMayChangeVariable
    ? [{ kind: "local", variable: loop.variable, entry: copy, body: loop.body, exit: copy }]
    : loop.body;

  return fixed(loop.first, (first) =>
    fixed(loop.last, (last) => {
      const twiceIfDown = build.binary(build.constant(2, span), "*", build.binary(first, ">", last));
      return fixed(build.binary(build.constant(1, span), "-", twiceIfDown), (step) => ({
        kind: "local",
        variable,
        entry: end(first, "for-bound"),
        body: [{
          kind: "from",
          entry: { expression: build.binary(counter, "=", first), span, standsFor: "for-bound" },
          do: body,
          loop: [{ kind: "update", operator: "+=", target: counter, value: step, span, hidden: true }],
          exit: end(build.binary(counter, "=", last), "for-bound"),
        }],
        exit: end(last, "for-bound"),
      }));
    }));
}

interface Switch {
  subject: Expression;
  result: Expression;
  cases: number[];
  esacs: number[];
  arms: { body: Statement[]; firstPath: number; lastPath: number }[];
  span: Span;
}

/**
 *     local path = 1 * (x = case1) + 2 * (x = case2) + …
 *     if the path runs this arm then arm fi the path runs this arm        for each arm
 *     delocal path = 1 * (y = esac1) + 2 * (y = esac2) + …
 */
export function expandSwitch(build: Builder, { subject, result, cases, esacs, arms, span }: Switch): Statement {
  const number = (value: number): Expression => build.constant(value, span);
  const pathFor = (place: Expression, labels: number[]): End => {
    const terms = labels.map((label, index) =>
      build.binary(number(index + 1), "*", build.binary(place, "=", number(label)))
    );
    // The place is read even if there is no label, since reading it may fault.
    const zero = build.binary(place, "*", number(0));
    return {
      expression: build.chain(zero, terms.map((operand) => ({ operator: "+", operand })), span),
      span,
      labels,
    };
  };
  const variable = build.declare("switch", INT, span, true);
  const path = build.variable(variable, span);
  const body = arms.map(({ body, firstPath, lastPath }): Statement => {
    const expression = firstPath === lastPath
      ? build.binary(path, "=", number(firstPath))
      : build.binary(build.binary(path, ">=", number(firstPath)), "&", build.binary(path, "<=", number(lastPath)));
    const end: End = { expression, span, hidden: true };
    return { kind: "if", entry: end, then: body, else: [], exit: end };
  });
  return { kind: "local", variable, entry: pathFor(subject, cases), body, exit: pathFor(result, esacs) };
}
