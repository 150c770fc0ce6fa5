// `construct`, `for`, `switch`, nested `new` and `this` as an argument, written out in the statements that the code
// generator knows.
import { join, type Span } from "../diagnostics/source.ts";
import { type Builder, constantValue } from "./builder.ts";
import { invert } from "./invert.ts";
import {
  type Assertion,
  type Call,
  type End,
  type Expression,
  isSelf,
  type Place,
  type Site,
  type Statement,
  type Variable,
} from "./tree.ts";
import { type ArrayType, type Class, INT, NIL } from "./types.ts";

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
  cases: Expression[];
  esacs: Expression[];
  arms: { body: Statement[]; firstPath: number; lastPath: number }[];
  span: Span;
}

/**
 *     local path = 1 * (x = case1) + 2 * (x = case2) + …
 *     if the path runs this arm then arm fi the path runs this arm        for each arm
 *     delocal path = 1 * (y = esac1) + 2 * (y = esac2) + …
 *
 * Labels that are not all constants may turn out equal, so their end has `assert (x = case1) + (x = case2) + … <= 1`.
 */
export function expandSwitch(build: Builder, { subject, result, cases, esacs, arms, span }: Switch): Statement {
  const number = (value: number): Expression => build.constant(value, span);
  const sum = (first: Expression, terms: Expression[]): Expression =>
    build.chain(first, terms.map((operand) => ({ operator: "+", operand })), span);
  const atMostOne = (place: Expression, labels: Expression[]): Statement[] => {
    if (labels.length < 2 || labels.every(({ kind }) => kind === "constant")) return [];
    const matches = sum(number(0), labels.map((label) => build.binary(place, "=", label)));
    const condition = { ...build.binary(matches, "<=", number(1)), span: place.span };
    return [{ kind: "assert", condition, span, standsFor: "labels", hidden: true }];
  };
  const pathFor = (place: Expression, labels: Expression[]): End => {
    const terms = labels.map((label, index) => build.binary(number(index + 1), "*", build.binary(place, "=", label)));
    // The place is read even if there is no label, since reading it may fault.
    const zero = build.binary(place, "*", number(0));
    return { expression: sum(zero, terms), span, labels };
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
  return {
    kind: "local",
    variable,
    entry: pathFor(subject, cases),
    body: [...atMostOne(subject, cases), ...body, ...atMostOne(result, esacs)],
    exit: pathFor(result, esacs),
  };
}

interface NestedAllocation {
  kind: "new" | "delete";
  type: ArrayType;
  /** Two or more, outermost first. */
  lengths: Expression[];
  target: Place;
  span: Span;
}

/**
 *     assert (n >= 0) & (k >= 0), which may not read m
 *     local k' = k
 *         new int[n][] m
 *         local i = 0   from i = 0 loop   new int[k'] m[i]   i += 1   until i = m.length   delocal i = m.length
 *     delocal k' = k
 *     assert the same, for running backwards
 *
 * Further lengths nest inside the loop, and `delete` is the inverse.
 */
export function expandNestedAllocation(build: Builder, allocation: NestedAllocation): Statement[] {
  const { kind, type, lengths, target, span } = allocation;
  const [zero, one] = [0, 1].map((value) => build.constant(value, span));
  const end = (expression: Expression): End => ({ expression, span, hidden: true });

  const fill = (array: Place, type: ArrayType, [length, ...inner]: Expression[]): Statement[] => {
    const outer: Statement = { kind: "new", type, length, target: array, span, hidden: true };
    if (inner.length === 0) return [outer];
    const variable = build.declare("row", INT, span, true);
    const [i, count] = [build.variable(variable, span), build.length(array, array.span)];
    const site: Site = { ...target.span, cellDepth: lengths.length - inner.length };
    const row = fill(build.cell(array, i, type.element, site), type.element as ArrayType, inner);
    const loop: Statement = {
      kind: "from",
      entry: end(build.binary(i, "=", zero)),
      do: [],
      loop: [...row, { kind: "update", operator: "+=", target: i, value: one, span, hidden: true }],
      exit: end(build.binary(i, "=", count)),
    };
    return [outer, { kind: "local", variable, entry: end(zero), body: [loop], exit: end(count) }];
  };

  const kept = lengths.map((length, level) =>
    level > 0 && constantValue(length) === undefined ? build.declare("length", INT, length.span, true) : undefined
  );
  let body = fill(
    target,
    type,
    kept.map((variable, level) => variable ? build.variable(variable, variable.span) : lengths[level]),
  );
  kept.forEach((variable, level) => {
    if (variable) body = [{ kind: "local", variable, entry: end(lengths[level]), body, exit: end(lengths[level]) }];
  });

  const [first, ...others] = lengths.map((length) => build.binary(length, ">=", zero));
  const condition = build.chain(
    first,
    others.map((operand) => ({ operator: "&", operand })),
    join(lengths[0].span, lengths.at(-1)!.span),
  );
  const check: Assertion = { kind: "assert", condition, span, standsFor: "lengths", unread: target, hidden: true };
  return [{ ...check, startsLine: 1 }, ...kind === "new" ? body : invert(body, (span) => span), {
    ...check,
    startsLine: -1,
  }];
}

/**
 *     local C t = this   call f(t)   delocal C t = this        for each `this` among the arguments
 */
export function expandThisArguments(build: Builder, call: Call): Statement {
  const values = [...call.arguments];
  let statement: Statement = { ...call, arguments: values };
  call.arguments.forEach((value, index) => {
    if (!isSelf(value)) return;
    const variable = build.declare("argument", call.method.parameters[index].type, value.span, true);
    const end: End = { expression: value, span: call.span, standsFor: "argument", hidden: true };
    values[index] = build.variable(variable, value.span);
    statement = { kind: "local", variable, entry: end, body: [statement], exit: end };
  });
  return statement;
}
