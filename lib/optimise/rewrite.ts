// Copies of a statement with other parts.
import type { End, Expression, Statement } from "../check/tree.ts";

/** A statement without bodies is returned as it is. */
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

/** Maps what `expressionsOf` lists. Where the statement needs a place, `map` must give one. */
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
