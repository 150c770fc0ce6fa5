// The syntax tree: a program as written, with parentheses and the spelling of literals.
import type { Span } from "../diagnostics/source.ts";
import type { Operator, UnaryOperator, UpdateOperator } from "./operators.ts";

export interface Name {
  text: string;
  span: Span;
}

export interface TypeName {
  /** `int` or a class. */
  name: Name;
  /** How many pairs of brackets follow. */
  dimensions: number;
  /** What stands in the first of them, in `new`, `delete`, `copy` and `uncopy`. */
  lengths: Expression[];
  span: Span;
}

/** A string literal. `text` is its spelling, with the quotes. */
export interface Text {
  kind: "string";
  value: string;
  text: string;
  span: Span;
}

export type Expression =
  & { span: Span }
  & (
    | { kind: "number"; value: number; text: string }
    | { kind: "nil" }
    /** Also `this` and constants, as `field` is also `a.length`: only the checker can tell. */
    | { kind: "name"; text: string }
    | { kind: "index"; array: Expression; index: Expression }
    | { kind: "field"; object: Expression; name: Name }
    | { kind: "unary"; operator: UnaryOperator; operand: Expression }
    | { kind: "group"; inner: Expression }
    /** Operators of one precedence, applied from the left. A list, so that a long sum is not a deep tree. */
    | { kind: "chain"; first: Expression; links: Link[] }
    /** Stands in for an expression with a syntax error. */
    | { kind: "invalid" }
  );

export interface Link {
  operator: Operator;
  operand: Expression;
}

/** A keyword and the statements that follow it. */
export interface Clause {
  keyword: Span;
  body: Statement[];
}

/** The first or last line of a block, such as `fi x = 0`. */
export interface End {
  expression: Expression;
  span: Span;
}

/** The `local` or `delocal` line. Only `delocal` may leave out the type. */
export interface LocalEnd extends End {
  type?: TypeName;
  name: Name;
}

/** The labels after `case` or `esac`. */
export interface Labels {
  values: Expression[];
  span: Span;
}

export interface Arm {
  cases?: Labels;
  body: Statement[];
  esacs?: Labels;
}

/** The arms up to a `break`. */
export interface ArmGroup {
  arms: Arm[];
  break: Span;
}

export type Statement =
  & { span: Span }
  & (
    | { kind: "update"; operator: UpdateOperator; target: Expression; value: Expression }
    | { kind: "swap"; left: Expression; right: Expression }
    | { kind: "skip" }
    | { kind: "if"; entry: End; then?: Clause; else?: Clause; exit: End }
    | { kind: "from"; entry: End; do?: Clause; loop?: Clause; exit: End }
    | { kind: "local"; entry: LocalEnd & { type: TypeName }; body: Statement[]; exit: LocalEnd }
    | { kind: "construct"; class: Name; name: Name; body: Statement[]; exitName: Name; opening: Span; closing: Span }
    | { kind: "new" | "delete"; type: TypeName; target: Expression }
    | { kind: "copy" | "uncopy"; type: TypeName; source: Expression; target: Expression }
    | { kind: "call" | "uncall"; receiver?: Expression; method: Name; arguments: Expression[] }
    | { kind: "for"; name: Name; first: Expression; last: Expression; body: Statement[]; opening: Span; closing: Span }
    | { kind: "switch"; entry: End; groups: ArmGroup[]; default: Clause; defaultBreak: Span; exit: End }
    | { kind: "show"; value: Expression }
    | { kind: "print"; items: (Text | Expression)[] }
    | { kind: "put" | "take"; value: Expression; array: Expression }
    | { kind: "assert"; condition: Expression }
    | { kind: "within"; first: Clause; apply: Clause; closing: Span }
  );

export type StatementOf<Kind> = Statement & { kind: Kind };

/** A field or a parameter. */
export interface Declaration {
  type: TypeName;
  name: Name;
  span: Span;
}

export interface Method {
  name: Name;
  parameters: Declaration[];
  body: Statement[];
  header: Span;
  /** A syntax error has left the body's blocks or names in doubt, so checking it would only add noise. */
  damaged: boolean;
}

export interface Class {
  name: Name;
  parent?: Name;
  fields: Declaration[];
  methods: Method[];
  header: Span;
}

export interface Import {
  path: string;
  /** The path as it is spelt, with the quotes. */
  text: string;
  span: Span;
}

export interface Constant {
  name: Name;
  value: Expression;
  span: Span;
}

/** A use of something that the thesis does not have: the Yokoyama Laboratory's dialect, or our own extension. */
export interface Addition {
  kind: "dialect" | "extension";
  feature: string;
  span: Span;
}

export interface Program {
  imports: Import[];
  constants: Constant[];
  classes: Class[];
  comments: Span[];
  additions: Addition[];
  /** A syntax error may have swallowed a constant, a class, a field or a method. */
  damaged: boolean;
}

function ungroup(expression: Expression): Expression {
  while (expression.kind === "group") expression = expression.inner;
  return expression;
}

export function isPlace(expression: Expression): boolean {
  const { kind } = ungroup(expression);
  return kind === "name" || kind === "index" || kind === "field";
}
