import { join, type Span } from "../diagnostics/source.ts";
import { divides, type Operator, OPERATORS, shortCircuits } from "../syntax/operators.ts";
import type { Expression, Link, Place, Variable } from "./tree.ts";
import { type Field, INT, type Type, UNKNOWN } from "./types.ts";

/** Makes checked expressions and variables, and gives equal expressions equal keys. */
export class Builder {
  #keys = new Map<string, number>();
  #variables = 0;

  #key(shape: string): number {
    if (!this.#keys.has(shape)) this.#keys.set(shape, this.#keys.size);
    return this.#keys.get(shape)!;
  }

  declare(name: string, type: Type, span: Span, hidden = false): Variable {
    return { name, type, span, hidden, id: this.#variables++ };
  }

  /** A number, or `nil`, which is 0. */
  constant(value: number, span: Span, type: Type = INT): Expression {
    return { kind: "constant", value, type, span, key: this.#key(`${value}`) };
  }

  variable(variable: Variable, span: Span): Place {
    return { kind: "variable", variable, type: variable.type, span, key: this.#key(`v${variable.id}`) };
  }

  /** Stands in for an expression with an error. */
  unknown(span: Span): Place {
    return this.variable(this.declare("?", UNKNOWN, span), span);
  }

  field(object: Place, field: Field, span: Span): Place {
    return { kind: "field", object, field, type: field.type, span, key: this.#key(`${object.key}.${field.name}`) };
  }

  cell(array: Place, index: Expression, type: Type, span: Span): Place {
    return { kind: "cell", array, index, type, span, key: this.#key(`${array.key}[${index.key}`) };
  }

  chain(first: Expression, links: Link[], span: Span): Expression {
    const shape = `(${first.key}${links.map(({ operator, operand }) => operator + operand.key).join("")}`;
    return { kind: "chain", first, links, type: INT, span, key: this.#key(shape) };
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
