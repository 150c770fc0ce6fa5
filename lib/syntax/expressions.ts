// Expressions, places and types. Expressions are parsed by precedence climbing (Pratt).
import { trimmed } from "../diagnostics/collections.ts";
import type { Cursor } from "./cursor.ts";
import { ALLOCATION_HINT, FOREIGN_OPERATORS, functionHint, HINTS_AFTER, VALUELESS_CALL_HINT } from "./habits.ts";
import { isOperator, isUnary, marksPlace, type Operator, OPERATORS, shifts } from "./operators.ts";
import { precedenceWarning } from "./precedence.ts";
import { type Expression, isPlace, type Link, type TypeName } from "./tree.ts";

export const FIELD_ACCESS = "field access with `.`";

/** The checker writes each further dimension of a `new` out as so many blocks, which count towards the limit. */
const BLOCKS_PER_DIMENSION = 4;

export function expression(cursor: Cursor, loosest = 1): Expression {
  let left = operand(cursor);
  let levels = 0;
  for (let level = precedence(cursor); level >= loosest; level = precedence(cursor)) {
    cursor.descend();
    levels++;
    const links: Link[] = [];
    while (precedence(cursor) === level) {
      const operator = cursor.token.text as Operator;
      if (shifts(operator)) cursor.usesExtension(`\`${operator}\``, cursor.token);
      cursor.advance();
      links.push({ operator, operand: expression(cursor, level + 1) });
    }
    left = { kind: "chain", first: left, links: trimmed(links), span: cursor.since(left.span) };
    const warning = precedenceWarning(left, cursor.source);
    if (warning) cursor.warnings.push(warning);
  }
  cursor.ascend(levels);
  return left;
}

function precedence(cursor: Cursor): number {
  const symbol = !cursor.token.startsLine && FOREIGN_OPERATORS.get(cursor.word);
  if (symbol) {
    const message = `there is no \`${cursor.word}\` operator`;
    const fix = [{ span: cursor.token, text: symbol }];
    cursor.report({ code: "foreign-syntax", message, span: cursor.token, hint: `write \`${symbol}\``, fix });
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
  if (isUnary(token.text)) {
    if (cursor.advance().text === "-") cursor.usesDialect("unary minus", token);
    else cursor.usesExtension(`\`${token.text}\``, token);
    cursor.descend();
    const inner = operand(cursor);
    cursor.ascend();
    return { kind: "unary", operator: token.text, operand: inner, span: cursor.since(token) };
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
  const value = selectors(cursor, name(cursor));
  refuseFunction(cursor);
  return value;
}

/** Fails if the name just read is the `f` of `f(…)`. A place in parentheses may start the next statement, though. */
export function refuseFunction(cursor: Cursor): void {
  const name = cursor.peek(-1);
  if (!cursor.at("(") || name.kind !== "name" || name.end !== cursor.token.start) return;
  let ahead = 1;
  for (let open = 1; open > 0 && cursor.peek(ahead).kind !== "eof"; ahead++) {
    open += Number(cursor.peek(ahead).text === "(") - Number(cursor.peek(ahead).text === ")");
  }
  if (marksPlace(cursor.peek(ahead).text)) return;
  const argument = cursor.source.quote({ start: cursor.token.end, end: cursor.peek(ahead - 1).start }).trim();
  const hint = functionHint(name.text, /^[^\s,"]+$/.test(argument) ? argument : "a");
  cursor.fail({ code: "foreign-syntax", message: `\`${name.text}\` is used as a function`, span: name, hint });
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
      cursor.expect("]", cursor.at(",") ? "each index has brackets of its own: `m[i][j]`" : undefined);
      place = { kind: "index", array: place, index, span: cursor.since(place.span) };
    } else {
      place = { kind: "field", object: place, name: cursor.name("a field's name"), span: cursor.since(place.span) };
      // What `.length` is depends on the type before it, so the checker says.
      if (place.name.text !== "length") cursor.usesDialect(FIELD_ACCESS, cursor.since(selector));
    }
  }
  cursor.ascend(levels);
  return place;
}

function name(cursor: Cursor): Expression {
  return { kind: "name", text: cursor.token.text, span: cursor.since(cursor.advance()) };
}

export function place(cursor: Cursor): Expression {
  const { kind, text } = cursor.token;
  if (kind === "name") return selectors(cursor, name(cursor));
  if (text !== "(") cursor.expected("a variable, an array cell or a field");
  const hint = HINTS_AFTER.get(cursor.peek(-1).text);
  const result = operand(cursor);
  if (isPlace(result)) return result;
  cursor.fail({
    code: "unexpected-token",
    message: "expected a variable, an array cell or a field",
    span: result.span,
    hint,
  });
}

/** A type. `length` says whether its first brackets must, may or must not hold one. */
export function type(cursor: Cursor, length: "required" | "optional" | "none" = "none"): TypeName {
  const first = cursor.token;
  const name = cursor.accept("int") ? { text: "int", span: cursor.since(first) } : cursor.name("a type");
  const lengths: Expression[] = [];
  let dimensions = 0;
  for (; cursor.accept("["); dimensions++) {
    if (dimensions > 0) cursor.descend(BLOCKS_PER_DIMENSION);
    if (length === "required" && dimensions === 0 && cursor.at("]")) {
      cursor.expected("the array's length", "an array that `put` is to fill starts with length 0: `new int[0] a`");
    }
    if (length === "none") cursor.expect("]", "an array gets its length when it is made: `new int[10] a`");
    else if (lengths.length < dimensions) cursor.expect("]", "empty brackets come last, as in `new int[3][] rows`");
    else if (!cursor.accept("]")) {
      lengths.push(expression(cursor));
      cursor.expect("]", cursor.at(",") ? "each length has brackets of its own: `new int[3][4] m`" : undefined);
    }
  }
  const span = cursor.since(first);
  if (dimensions > 1) {
    cursor.ascend((dimensions - 1) * BLOCKS_PER_DIMENSION);
    cursor.usesExtension("an array of arrays", span);
  }
  return { name, dimensions, lengths, span };
}
