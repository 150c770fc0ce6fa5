import { join, type Span } from "../diagnostics/source.ts";
import { divides, type Operator, OPERATORS, shortCircuits } from "../syntax/operators.ts";
import type { Expression, Keys, Link, Place, Variable } from "./tree.ts";
import { type Field, INT, type Type, UNKNOWN } from "./types.ts";

type Form = Operator | "constant" | "field" | "cell" | "length";

/** Makes checked expressions and variables, and gives equal expressions equal keys. */
export class Builder {
  constructor(readonly keys: Keys = { byForm: new Map(), count: 0 }) {}

  /** Keys stay below 2^26, as a source has fewer characters, so two of them fit into one number. */
  #key(form: Form, first: number, second = 0): number {
    const { byForm } = this.keys;
    const keys = byForm.get(form) ?? byForm.set(form, new Map()).get(form)!;
    const parts = first + second * 2 ** 26;
    let key = keys.get(parts);
    if (key === undefined) keys.set(parts, key = this.keys.count++);
    return key;
  }

  declare(name: string, type: Type, span: Span, hidden = false): Variable {
    return { name, type, span, hidden, key: this.keys.count++ };
  }

  /** A number, or `nil`, which is 0. */
  constant(value: number, span: Span, type: Type = INT): Expression {
    return { kind: "constant", value, type, span, key: this.#key("constant", value) };
  }

  variable(variable: Variable, span: Span): Place {
    return { kind: "variable", variable, type: variable.type, span, key: variable.key };
  }

  /** Stands in for an expression with an error. */
  unknown(span: Span): Place {
    return this.variable(this.declare("?", UNKNOWN, span), span);
  }

  field(object: Place, field: Field, span: Span): Place {
    return { kind: "field", object, field, type: field.type, span, key: this.#key("field", object.key, field.index) };
  }

  cell(array: Place, index: Expression, type: Type, span: Span): Place {
    return { kind: "cell", array, index, type, span, key: this.#key("cell", array.key, index.key) };
  }

  length(array: Place, span: Span): Expression {
    return { kind: "length", array, type: INT, span, key: this.#key("length", array.key) };
  }

  chain(first: Expression, links: Link[], span: Span): Expression {
    const key = links.reduce((key, { operator, operand }) => this.#key(operator, key, operand.key), first.key);
    return { kind: "chain", first, links, type: INT, span, key };
  }

  binary(left: Expression, operator: Operator, right: Expression): Expression {
    return this.chain(left, [{ operator, operand: right }], join(left.span, right.span));
  }
}

/** An expression's value, if it reads no place and cannot fault. */
export function constantValue(expression: Expression): number | undefined {
  if (expression.kind === "constant") return expression.value;
  if (expression.kind !== "chain") return undefined;
  let value = constantValue(expression.first);
  for (const { operator, operand } of expression.links) {
    if (value === undefined) return undefined;
    const right = shortCircuits(operator, value) ? 0 : constantValue(operand);
    value = right === undefined || (right === 0 && divides(operator))
      ? undefined
      : OPERATORS[operator].apply(value, right);
  }
  return value;
}
