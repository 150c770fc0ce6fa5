// What statements and methods may read, change and free, in either direction, and which places may be one cell.
// The optimisations that move words out of memory or drop checks all ask here.
import { constantValue } from "../check/builder.ts";
import {
  bodiesOf,
  type Call,
  type Expression,
  expressionsOf,
  type Family,
  forEachStatement,
  isOwnObject,
  isPlace,
  isSelf,
  type Method,
  partsOf,
  type Place,
  placesIn,
  type Statement,
  targetsOf,
  type Variable,
} from "../check/tree.ts";
import { INT, lineage, type Type } from "../check/types.ts";
import { addTo } from "../diagnostics/collections.ts";
import { divides } from "../syntax/operators.ts";
import type { CallGraph } from "./callgraph.ts";

/**
 * A set of kinds of cell, as bits. Big programs share bits between kinds, which keeps the sets small and only makes
 * the answers more cautious.
 */
export type Cells = bigint;
const BITS = 1024;

/** What a call may do to the heap. What it does to its arguments is in {@link Effects.changedVariables}. */
interface Summary {
  touches: Cells;
  changes: Cells;
  frees: Cells;
  shows: boolean;
}

/** Comparing each place with each other takes quadratic time, so past this many of a type, all are taken to overlap. */
export const MAX_COMPARED = 16;

export class Effects {
  /** The parameters that hold their argument's address, each named by {@link canonical}. `passing.ts` decides. */
  readonly byAddress = new Set<Variable>();
  /** The locals and parameters that a statement may change, directly or through a call. */
  readonly changedVariables = new Set<Variable>();
  /** Whether some `uncall` may make a `show` or a `print` run backwards. */
  readonly uncallsOutput: boolean;
  #canonical = new Map<Variable, Variable>();
  #summaries = new Map<Family, Summary>();
  #changesOf = new Map<Statement, Cells>();
  #cellsIn = new Map<number, Cells>();
  #bits = { kind: new Map<object, Cells>(), type: new Map<object, Cells>(), pointer: new Map<object, Cells>() };
  #bitCount = 0;

  constructor(graph: CallGraph) {
    for (const family of graph.calls.keys()) {
      for (const { parameters } of family) {
        parameters.forEach((variable, i) => this.#canonical.set(variable, family[0].parameters[i]));
      }
    }
    this.#findChangedVariables(graph);
    for (const component of graph.components) this.#summarise(component, graph);
    this.uncallsOutput = [...graph.calls.values()].flat().some(({ kind, method }) =>
      kind === "uncall" && this.shows(method)
    );
  }

  /** Overrides share their parameters' properties; those of the overridden method stand for all. */
  canonical(variable: Variable): Variable {
    return this.#canonical.get(variable) ?? variable;
  }

  isByAddress(variable: Variable): boolean {
    return this.byAddress.has(this.canonical(variable));
  }

  /** Whether a place is a word of memory that other names may reach, rather than a holder of this method alone. */
  inMemory(place: Place): boolean {
    return place.kind !== "variable" || this.isByAddress(place.variable);
  }

  mayAlias(a: Place, b: Place): boolean {
    if (a.key === b.key) return true;
    if (a.type !== b.type || !this.inMemory(a) || !this.inMemory(b)) return false;
    if (a.kind === "field" && b.kind === "field") return a.field === b.field;
    if (a.kind === "cell" && b.kind === "cell") return !differByConstant(a.index, b.index);
    return a.kind === "variable" || b.kind === "variable";
  }

  /** Whether the method that a call runs may change an argument, or the call itself leaves it nil meanwhile. */
  changesArgument(call: Call, index: number): boolean {
    return isWidened(call, index) || this.changesParameter(call.method, index);
  }

  changesParameter({ family }: Method, index: number): boolean {
    return this.changedVariables.has(family[0].parameters[index]);
  }

  /** Whether a method may reach a place other than through its arguments. */
  touches(method: Method, place: Place): boolean {
    return this.inMemory(place) && (this.#summary(method).touches & this.#overlapping(place)) !== 0n;
  }

  changes(method: Method, place: Place): boolean {
    return this.inMemory(place) && (this.#summary(method).changes & this.#overlapping(place)) !== 0n;
  }

  /** Run backwards, a `new` frees too; and `put` and `take` free the block that an array moves out of. */
  frees(method: Method, type: Type): boolean {
    return (this.#summary(method).frees & this.#kinOf(type)) !== 0n;
  }

  shows(method: Method): boolean {
    return this.#summary(method).shows;
  }

  /** Whether the statements certainly leave the expressions' values, and the cells that they name, as they are. */
  preserves(body: Statement[], expressions: Expression[]): boolean {
    const cells = this.cellsIn(expressions);
    return body.every((statement) => (this.changesOf(statement) & cells) === 0n);
  }

  /** The cells on which the expressions' values depend. It is remembered, so ask only once `byAddress` is complete. */
  cellsIn(expressions: Expression[]): Cells {
    return expressions.reduce((all, expression) => {
      let cells = this.#cellsIn.get(expression.key);
      if (cells === undefined) {
        cells = this.cellsIn(partsOf(expression)) | (isPlace(expression) ? this.#overlapping(expression) : 0n);
        this.#cellsIn.set(expression.key, cells);
      }
      return all | cells;
    }, 0n);
  }

  cellOf(local: Variable): Cells {
    return this.#bit("kind", local);
  }

  changesOf(statement: Statement): Cells {
    let changes = this.#changesOf.get(statement);
    if (changes !== undefined) return changes;
    changes = "method" in statement ? this.#summary(statement.method).changes : 0n;
    for (const place of this.#changedBy(statement)) changes |= this.#cellsOf(place);
    for (const body of bodiesOf(statement)) for (const inner of body) changes |= this.changesOf(inner);
    if ("entry" in statement) this.#changesOf.set(statement, changes);
    return changes;
  }

  #summary({ family }: Method): Summary {
    return this.#summaries.get(family)!;
  }

  #changedBy(statement: Statement): Place[] {
    if (!("method" in statement)) return targetsOf(statement);
    return statement.arguments.filter((_, index) => this.changesArgument(statement, index)).filter(isPlace);
  }

  #bit(role: "kind" | "type" | "pointer", of: object): Cells {
    const bits = this.#bits[role];
    if (!bits.has(of)) bits.set(of, 1n << BigInt(this.#bitCount++ % BITS));
    return bits.get(of)!;
  }

  /** A variable is a kind of its own, a field is one kind for all objects, and so are the cells of one type. */
  #kindOf(place: Place): Cells {
    return this.#bit(
      "kind",
      place.kind === "variable" ? place.variable : place.kind === "field" ? place.field : place.type,
    );
  }

  /** One bit for all the classes that share an ancestor. */
  #kinOf(type: Type): Cells {
    return this.#bit("type", type.kind === "class" ? [...lineage(type)].at(-1)! : type);
  }

  #cellsOf(place: Place): Cells {
    if (!this.inMemory(place)) return this.#kindOf(place);
    return this.#bit("type", place.type) |
      (place.kind === "variable" ? this.#bit("pointer", place.type) : this.#kindOf(place));
  }

  /** The bits that any place which may be the same cell has. A parameter's address may be any word of its type. */
  #overlapping(place: Place): Cells {
    if (!this.inMemory(place)) return this.#kindOf(place);
    return place.kind === "variable"
      ? this.#bit("type", place.type)
      : this.#kindOf(place) | this.#bit("pointer", place.type);
  }

  #findChangedVariables(graph: CallGraph): void {
    const passedTo = new Map<Variable, Variable[]>();
    const change = (place: Expression): unknown =>
      place.kind === "variable" && this.changedVariables.add(this.canonical(place.variable));
    for (const [family, calls] of graph.calls) {
      for (const method of family) {
        forEachStatement(graph.bodyOf(method), (statement) => targetsOf(statement).forEach(change));
      }
      for (const call of calls) {
        call.arguments.forEach((argument, index) => {
          if (isWidened(call, index)) change(argument);
          if (argument.kind !== "variable") return;
          const parameter = this.canonical(call.method.parameters[index]);
          addTo(passedTo, parameter, this.canonical(argument.variable));
        });
      }
    }
    // A set's iterator also visits what is added meanwhile.
    for (const parameter of this.changedVariables) {
      for (const argument of passedTo.get(parameter) ?? []) this.changedVariables.add(argument);
    }
  }

  #summarise(component: Family[], graph: CallGraph): void {
    const summary: Summary = { touches: 0n, changes: 0n, frees: 0n, shows: false };
    const merged = new Set([summary]);
    for (const family of component) this.#summaries.set(family, summary);
    for (const method of component.flat()) {
      forEachStatement(graph.bodyOf(method), (statement) => {
        for (const place of placesIn(expressionsOf(statement))) {
          if (place.kind !== "variable") summary.touches |= this.#cellsOf(place);
        }
        for (const place of this.#changedBy(statement)) {
          if (place.kind !== "variable") summary.changes |= this.#cellsOf(place);
        }
        if (statement.kind === "new" || statement.kind === "delete") summary.frees |= this.#kinOf(statement.type);
        if ("array" in statement) summary.frees |= this.#kinOf(statement.array.type);
        if (statement.kind === "show" || statement.kind === "print") summary.shows = true;
        if (statement.kind === "print" && expressionsOf(statement).some(({ type }) => type !== INT)) {
          summary.touches |= this.#bit("type", INT) | this.#bit("kind", INT);
        }
        if ("method" in statement) merged.add(this.#summary(statement.method));
      });
    }
    for (const callee of merged) {
      summary.touches |= callee.touches;
      summary.changes |= callee.changes;
      summary.shows ||= callee.shows;
      summary.frees |= callee.frees;
    }
  }
}

/** Whether a place is found without evaluating anything: a variable, or a field of the method's own object. */
export function isDirect(place: Place): boolean {
  return place.kind === "variable" || (place.kind === "field" && isSelf(place.object));
}

/** Whether an expression is one that cannot fault. What a written-out method was passed has been evaluated before. */
export function cannotFault(expression: Expression): boolean {
  if (expression.kind === "constant" || expression.kind === "variable" || expression.written) return true;
  if (expression.kind === "field") return isSelf(expression.object) || isOwnObject(expression.object.written);
  return expression.kind === "chain" && cannotFault(expression.first) &&
    expression.links.every(({ operator, operand }) => !divides(operator) && cannotFault(operand));
}

/** Whether an argument is a place of a subclass of its parameter's class, which is moved out for the call. */
export function isWidened({ method, arguments: values }: Call, index: number): boolean {
  return isPlace(values[index]) && values[index].type !== method.parameters[index].type;
}

/** Whether two indices are like `i` and `i + 1`, or `0` and `1`. */
function differByConstant(a: Expression, b: Expression): boolean {
  const [[baseA, offsetA], [baseB, offsetB]] = [splitConstant(a), splitConstant(b)];
  return baseA === baseB && offsetA !== offsetB;
}

function splitConstant(index: Expression): [base: number | undefined, offset: number] {
  const whole = constantValue(index);
  if (whole !== undefined) return [undefined, whole];
  if (index.kind === "chain" && index.links.length === 1) {
    const [{ operator, operand }] = index.links;
    if (operand.kind === "constant" && (operator === "+" || operator === "-")) {
      return [index.first.key, operator === "+" ? operand.value : -operand.value | 0];
    }
  }
  return [index.key, 0];
}
