// Expressions, places and types. Expressions are parsed by precedence climbing (Pratt).
import type { Cursor } from "./cursor.ts";
import { ALLOCATION_HINT, FOREIGN_OPERATORS, VALUELESS_CALL_HINT } from "./habits.ts";
import { isOperator, type Operator, OPERATORS } from "./operators.ts";
import { type Expression, isPlace, type Link, type TypeName } from "./tree.ts";

export function expression(cursor: Cursor, loosest = 1): Expression {
  let left = operand(cursor);
  let levels = 0;
  for (let level = precedence(cursor); level >= loosest; level = precedence(cursor)) {
    cursor.descend();
    levels++;
    const links: Link[] = [];
    while (precedence(cursor) === level) {
      links.push({ operator: cursor.advance().text as Operator, operand: expression(cursor, level + 1) });
    }
    left = { kind: "chain", first: left, links, span: cursor.since(left.span) };
  }
  cursor.ascend(levels);
  return left;
}

function precedence(cursor: Cursor): number {
  const symbol = !cursor.token.startsLine && FOREIGN_OPERATORS.get(cursor.word);
  if (symbol) {
    const message = `there is no \`${cursor.word}\` operator`;
    cursor.report({ code: "foreign-syntax", message, span: cursor.token, hint: `write \`${symbol}\`` });
    Object.assign(cursor.token, { kind: "symbol", text: symbol });
  }
  const { kind, text } = cursor.token;
  return kind === "symbol" && isOperator(text) ? OPERATORS[text].precedence : 0;
}

function operand(cursor: Cursor): Expression {
  const { token } = cursor;
  if (token.kind === "number") {
    const span = cursor.since(cursor.advance());
    if (/^(0[xb]|')/i.test(token.text)) cursor.usesDialect("a literal that is not decimal", span);
    return { kind: "number", value: Number(token.value), text: token.text, span };
  }
  if (cursor.accept("nil")) return { kind: "nil", span: cursor.since(token) };
  if (cursor.accept("-")) {
    cursor.usesDialect("unary minus", token);
    cursor.descend();
    const negated = operand(cursor);
    cursor.ascend();
    return { kind: "negate", operand: negated, span: cursor.since(token) };
  }
  if (cursor.accept("(")) {
    cursor.descend();
    const inner = expression(cursor);
    cursor.ascend();
    cursor.expect(")");
    const group: Expression = { kind: "group", inner, span: cursor.since(token) };
    return isPlace(inner) ? selectors(cursor, group) : group;
  }
  if (token.kind !== "name" || startsNextStatement(cursor)) cursor.expected("an expression", operandHint(cursor));
  return place(cursor);
}

function startsNextStatement(cursor: Cursor): boolean {
  return cursor.index > 0 && cursor.token.startsLine && /^([-+^]=|<=>)$/.test(cursor.peek(1).text);
}

function operandHint({ token }: Cursor): string | undefined {
  if (token.startsLine) return undefined;
  if (token.kind === "string") return 'a string can only be printed: `print("…")`';
  if (token.text === "new") return ALLOCATION_HINT;
  if (token.text === "call") return VALUELESS_CALL_HINT;
}

function selectors(cursor: Cursor, place: Expression): Expression {
  let levels = 0;
  for (; cursor.at("[") || cursor.at("."); levels++) {
    cursor.descend();
    const selector = cursor.advance();
    if (selector.text === "[") {
      const index = expression(cursor);
      cursor.expect("]");
      place = { kind: "index", array: place, index, span: cursor.since(place.span) };
    } else {
      place = { kind: "field", object: place, name: cursor.name("a field's name"), span: cursor.since(place.span) };
      cursor.usesDialect("field access with `.`", cursor.since(selector));
    }
  }
  cursor.ascend(levels);
  return place;
}

export function place(cursor: Cursor): Expression {
  const { kind, text } = cursor.token;
  if (kind === "name") return selectors(cursor, { kind, text, span: cursor.since(cursor.advance()) });
  if (text !== "(") cursor.expected("a variable, an array cell or a field");
  const result = operand(cursor);
  if (isPlace(result)) return result;
  cursor.fail({
    code: "unexpected-token",
    message: "expected a variable, an array cell or a field",
    span: result.span,
  });
}

/** A type. `length` says whether its brackets must, may or must not hold one. */
export function type(cursor: Cursor, length: "required" | "optional" | "none" = "none"): TypeName {
  const first = cursor.token;
  const name = cursor.accept("int") ? { text: "int", span: cursor.since(first) } : cursor.name("a type");
  if (!cursor.accept("[")) return { name, isArray: false, span: name.span };
  if (length === "required" && cursor.at("]")) cursor.expected("the array's length");
  const inner = length !== "none" && !cursor.at("]") ? expression(cursor) : undefined;
  cursor.expect("]", inner ? undefined : "an array gets its length when it is made: `new int[10] a`");
  if (cursor.at("[")) {
    cursor.expected("a name", "there are no arrays of arrays; use an array of objects that each hold one");
  }
  return { name, isArray: true, length: inner, span: cursor.since(first) };
}
