// The checked tree: names resolved, types known, and all that simpler statements can express written out in them.
import type { Span } from "../diagnostics/source.ts";
import type { Operator, UpdateOperator } from "../syntax/operators.ts";
import type { Class, Field, HeapType, Type } from "./types.ts";

/** A parameter, a local variable, or the object that a method runs on. */
export interface Variable {
  name: string;
  type: Type;
  span: Span;
  /** The key of every expression that is just this variable. */
  key: number;
  /** Made by the compiler, and not shown to the user. */
  hidden?: boolean;
}

/** The variables that are visible somewhere in a method, innermost first. */
export interface Scope {
  variable: Variable;
  outer?: Scope;
}

interface Typed {
  type: Type;
  span: Span;
  /** The same for two expressions exactly when they apply the same operators, in order, to the same things. */
  key: number;
  /** In a method that the optimiser has written out: the variable that stands here in the source. */
  written?: Variable;
}

export type Place =
  & Typed
  & (
    | { kind: "variable"; variable: Variable }
    /** A method's own field is a field of the variable {@link Method.self}. */
    | { kind: "field"; object: Place; field: Field }
    | { kind: "cell"; array: Place; index: Expression }
  );

export type Expression =
  | Place
  | Typed & { kind: "length"; array: Place }
  | Typed & ({ kind: "constant"; value: number } | { kind: "chain"; first: Expression; links: Link[] });

export interface Link {
  operator: Operator;
  operand: Expression;
}

/** A span as a written-out statement has it, with what a message must know beyond the text. */
export interface Site extends Span {
  /** The statement here is the inverse of the one that is written. */
  isUndone?: boolean;
  /** The place here is a cell of the one that is written, so many arrays deep. */
  cellDepth?: number;
  /** The statement here belongs to a method that the optimiser has written out in its caller. */
  inlined?: Inlined;
}

/** A call that has been written out. */
export interface Inlined {
  method: Method;
  /** In which the method runs, relative to its caller. */
  direction: 1 | -1;
  /** The call's line, which says whether the caller has been written out too. */
  site: Site;
}

/** The first or last line of a block. */
export interface End {
  expression: Expression;
  span: Span;
  /** The statement that this block stands in for, which decides what a mismatch here is called. */
  standsFor?: "for-bound" | "for-variable" | "construct" | "argument";
  /** At an end of a `switch`: the label of each path, from path 1 on. */
  labels?: Expression[];
  /** Set where the user wrote no such line, so that a debugger does not stop here. */
  hidden?: boolean;
}

export interface Call {
  kind: "call" | "uncall";
  /** For a local call, the method's own object. */
  receiver: Place;
  /** The method that the receiver's declared class has. An override may run instead. */
  method: Method;
  arguments: Expression[];
  span: Span;
}

/** Stops the run if the condition is 0. */
export interface Assertion {
  kind: "assert";
  condition: Expression;
  span: Span;
  /** What else than an `assert` this checks: the lengths of a nested `new`, or that at most one label matches. */
  standsFor?: "lengths" | "labels";
  /** A place that the condition may not read, as if this statement changed it. */
  unread?: Place;
  hidden?: boolean;
  /** In a run of hidden statements that stand for one line: the direction in which that line starts here. */
  startsLine?: 1 | -1;
}

/**
 * Made by the optimiser. Both ends have the same expression, which the body cannot change: it is evaluated first, in
 * either direction, and is then at hand. A `receiver` is a value that must not be nil.
 */
export interface Keep {
  kind: "keep";
  what: "value" | "address" | "receiver";
  entry: End;
  body: Statement[];
  exit: End;
}

export type Statement =
  | Call
  | Assertion
  | Keep
  | { kind: "update"; operator: UpdateOperator; target: Place; value: Expression; span: Span; hidden?: boolean }
  | { kind: "swap"; left: Place; right: Place; span: Span }
  | { kind: "skip"; span: Span }
  | { kind: "if"; entry: End; then: Statement[]; else: Statement[]; exit: End }
  | { kind: "from"; entry: End; do: Statement[]; loop: Statement[]; exit: End }
  | { kind: "local"; variable: Variable; entry: End; body: Statement[]; exit: End }
  | { kind: "new" | "delete"; type: HeapType; length?: Expression; target: Place; span: Span; hidden?: boolean }
  | { kind: "put" | "take"; value: Place; array: Place; span: Span }
  | { kind: "copy" | "uncopy"; source: Place; target: Place; span: Span }
  | { kind: "show"; value: Expression; span: Span }
  /** An item that is an array reads all its cells. */
  | { kind: "print"; items: (string | Expression)[]; span: Span };

export type StatementOf<Kind> = Statement & { kind: Kind };

export interface Method {
  name: string;
  owner: Class;
  self: Variable;
  parameters: Variable[];
  body: Statement[];
  /** The first line. */
  span: Span;
  family: Family;
}

/** A method that overrides nothing, followed by all that override it. They share a calling convention. */
export type Family = Method[];

export interface Program {
  /** Indexed by `id`: the classes, then the array types. */
  types: HeapType[];
  main: Method;
  keys: Keys;
}

/** The keys given out so far. For each way to make an expression: from the parts' numbers, as one, to the key. */
export interface Keys {
  byForm: Map<string, Map<number, number>>;
  count: number;
}

export function isPlace(expression: Expression): expression is Place {
  return expression.kind === "variable" || expression.kind === "field" || expression.kind === "cell";
}

/** The name of {@link Method.self}. */
export const THIS = "this";

/** Whether a place is the object that the method runs on, and not a variable that the program calls `this`. */
export function isSelf(place: Expression): boolean {
  return place.kind === "variable" && isOwnObject(place.variable);
}

export function isOwnObject(variable?: Variable): boolean {
  return variable?.hidden === true && variable.name === THIS;
}

export function fullName(method: Method): string {
  return `${method.owner.name}.${method.name}`;
}

/** The lists of statements inside a statement. */
export function bodiesOf(statement: Statement): Statement[][] {
  switch (statement.kind) {
    case "if":
      return [statement.then, statement.else];
    case "from":
      return [statement.do, statement.loop];
    case "local":
    case "keep":
      return [statement.body];
    default:
      return [];
  }
}

/** The expressions and places that a statement itself mentions. */
export function expressionsOf(statement: Statement): Expression[] {
  switch (statement.kind) {
    case "update":
      return [statement.target, statement.value];
    case "swap":
      return [statement.left, statement.right];
    case "if":
    case "from":
    case "local":
    case "keep":
      return [statement.entry.expression, statement.exit.expression];
    case "new":
    case "delete":
      return statement.length ? [statement.target, statement.length] : [statement.target];
    case "copy":
    case "uncopy":
      return [statement.source, statement.target];
    case "call":
    case "uncall":
      return [statement.receiver, ...statement.arguments];
    case "show":
      return [statement.value];
    case "print":
      return statement.items.filter((item) => typeof item !== "string");
    case "put":
    case "take":
      return [statement.value, statement.array];
    case "assert":
      return statement.unread ? [statement.condition, statement.unread] : [statement.condition];
    default:
      return [];
  }
}

/**
 * The places that a statement itself changes. What a call changes depends on its method. `put` and `take` also change
 * an array's length and move its cells, but every way to those leads through its only reference, which is listed.
 */
export function targetsOf(statement: Statement): Place[] {
  if (statement.kind === "swap") return [statement.left, statement.right];
  if ("array" in statement) return [statement.value, statement.array];
  return "target" in statement ? [statement.target] : [];
}

/** A copy of a statement with other bodies, or itself if it has none. */
export function mapBodies(statement: Statement, map: (body: Statement[]) => Statement[]): Statement {
  switch (statement.kind) {
    case "if":
      return { ...statement, then: map(statement.then), else: map(statement.else) };
    case "from":
      return { ...statement, do: map(statement.do), loop: map(statement.loop) };
    case "local":
    case "keep":
      return { ...statement, body: map(statement.body) };
    default:
      return statement;
  }
}

/** A copy of a statement with others for what {@link expressionsOf} lists. Where the statement needs a place, `map` must give one. */
export function mapExpressions(statement: Statement, map: <Part extends Expression>(part: Part) => Part): Statement {
  const end = (end: End): End => ({ ...end, expression: map(end.expression) });
  switch (statement.kind) {
    case "update":
      return { ...statement, target: map(statement.target), value: map(statement.value) };
    case "swap":
      return { ...statement, left: map(statement.left), right: map(statement.right) };
    case "if":
    case "from":
    case "local":
    case "keep":
      return { ...statement, entry: end(statement.entry), exit: end(statement.exit) };
    case "new":
    case "delete":
      return { ...statement, target: map(statement.target), length: statement.length && map(statement.length) };
    case "copy":
    case "uncopy":
      return { ...statement, source: map(statement.source), target: map(statement.target) };
    case "call":
    case "uncall":
      return { ...statement, receiver: map(statement.receiver), arguments: statement.arguments.map(map) };
    case "put":
    case "take":
      return { ...statement, value: map(statement.value), array: map(statement.array) };
    case "assert":
      return { ...statement, condition: map(statement.condition), unread: statement.unread && map(statement.unread) };
    case "show":
      return { ...statement, value: map(statement.value) };
    case "print":
      return { ...statement, items: statement.items.map((item) => typeof item === "string" ? item : map(item)) };
    case "skip":
      return statement;
  }
}

/** Visits all statements, inner ones too, in no particular order. */
export function forEachStatement(body: Statement[], visit: (statement: Statement) => void): void {
  for (const pending = [body]; pending.length > 0;) {
    for (const statement of pending.pop()!) {
      visit(statement);
      if ("entry" in statement) pending.push(...bodiesOf(statement));
    }
  }
}

/** The expressions that are evaluated to find a place. */
export function pathOf(place: Place): Expression[] {
  return place.kind === "field" ? [place.object] : place.kind === "cell" ? [place.array, place.index] : [];
}

/** The expressions directly inside one. */
export function partsOf(expression: Expression): Expression[] {
  if (expression.kind === "chain") return [expression.first, ...expression.links.map(({ operand }) => operand)];
  return expression.kind === "length" ? [expression.array] : expression.kind === "constant" ? [] : pathOf(expression);
}

/** Every place that evaluating the expressions may read, once for each mention. */
export function placesIn(expressions: Expression[]): Place[] {
  const places: Place[] = [];
  for (const expression of expressions) collectPlaces(expression, places);
  return places;
}

function collectPlaces(expression: Expression, places: Place[]): void {
  if (expression.kind === "chain") {
    collectPlaces(expression.first, places);
    for (const { operand } of expression.links) collectPlaces(operand, places);
  } else if (expression.kind === "length") collectPlaces(expression.array, places);
  else if (expression.kind !== "constant") {
    places.push(expression);
    for (const part of pathOf(expression)) collectPlaces(part, places);
  }
}
