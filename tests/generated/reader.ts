// The evaluator's expressions: their values, the cells that they name, and the faults on the way.
import type { Constant, Expression } from "../../lib/syntax/tree.ts";
import type { Block, Cell, Classes, Value } from "./memory.ts";

export interface Scope {
  self: Block;
  variables: Map<string, Cell>;
}

export class Fault {
  constructor(readonly code: string) {}
}

export function faultIf(condition: boolean, code: string): void {
  if (condition) throw new Fault(code);
}

/** Exact results, which the caller wraps to 32 bits. */
const ARITHMETIC: Record<string, (left: bigint, right: bigint) => bigint | boolean> = {
  "+": (left, right) => left + right,
  "-": (left, right) => left - right,
  "*": (left, right) => left * right,
  "/": (left, right) => left / right,
  "%": (left, right) => left % right,
  "&": (left, right) => left & right,
  "|": (left, right) => left | right,
  "^": (left, right) => left ^ right,
  "<<": (left, right) => left << (right & 31n),
  ">>": (left, right) => left >> (right & 31n),
  ">>>": (left, right) => BigInt.asUintN(32, left) >> (right & 31n),
  "<": (left, right) => left < right,
  ">": (left, right) => left > right,
  "<=": (left, right) => left <= right,
  ">=": (left, right) => left >= right,
};

export function calculate(operator: string, left: Value, right: Value): number {
  if (operator === "=") return Number(left === right);
  if (operator === "!=") return Number(left !== right);
  faultIf((operator === "/" || operator === "%") && right === 0, "division-by-zero");
  return Number(BigInt.asIntN(32, BigInt(ARITHMETIC[operator](BigInt(left as number), BigInt(right as number)))));
}

export function dereference(value: Value): Block {
  faultIf(value === null, "nil-access");
  return value as Block;
}

export class Reader {
  #constants = new Map<string, Value>();
  /** The cells read since the current statement began. */
  #reads: Cell[] = [];

  constructor(private classes: Classes, constants: Constant[]) {
    for (const { name, value } of constants) this.#constants.set(name.text, this.value(value, undefined!));
  }

  startStatement(): void {
    this.#reads = [];
  }

  refuseAliasing(...changed: Cell[]): void {
    faultIf(changed.some((cell) => this.#reads.includes(cell)), "aliasing");
  }

  /** A constant, `this` and a length look like places, but are none. */
  isPlace(expression: Expression, scope?: Scope): boolean {
    if (expression.kind === "group") return this.isPlace(expression.inner, scope);
    if (expression.kind === "name") return scope !== undefined && this.locate(expression, scope) !== undefined;
    if (expression.kind !== "field") return expression.kind === "index";
    return expression.name.text !== "length" || !dereference(this.value(expression.object, scope!)).type.endsWith("[]");
  }

  locate(place: Expression, scope: Scope): Cell {
    switch (place.kind) {
      case "group":
        return this.locate(place.inner, scope);
      case "name":
        return scope.variables.get(place.text) ?? this.classes.field(scope.self, place.text);
      case "field":
        return this.classes.field(dereference(this.value(place.object, scope)), place.name.text);
      case "index": {
        const array = this.value(place.array, scope);
        const index = this.value(place.index, scope) as number;
        const { cells } = dereference(array);
        faultIf(index < 0 || index >= cells.length, "out-of-bounds");
        return cells[index];
      }
      default:
        throw new Error(`a ${place.kind} expression is no place`);
    }
  }

  value(expression: Expression, scope: Scope): Value {
    switch (expression.kind) {
      case "number":
        return expression.value | 0;
      case "nil":
        return null;
      case "group":
        return this.value(expression.inner, scope);
      case "unary": {
        const operand = this.value(expression.operand, scope) as number;
        return { "-": -operand | 0, "~": ~operand, "!": Number(!operand) }[expression.operator];
      }
      case "chain":
        return expression.links.reduce((left, { operator, operand }) => {
          if (operator === "&&") return Number(left !== 0 && this.value(operand, scope) !== 0);
          if (operator === "||") return Number(left !== 0 || this.value(operand, scope) !== 0);
          return calculate(operator, left, this.value(operand, scope));
        }, this.value(expression.first, scope));
      default: {
        if (!this.isPlace(expression, scope)) {
          if (expression.kind === "field") return (this.value(expression.object, scope) as Block).cells.length;
          return this.#constants.get((expression as { text: string }).text) ?? scope.self;
        }
        const cell = this.locate(expression, scope);
        this.#reads.push(cell);
        return cell.value;
      }
    }
  }
}
