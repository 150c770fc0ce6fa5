// The statements that hold no others.
import type { Edit } from "../diagnostics/diagnostic.ts";
import { type Cursor, describe } from "./cursor.ts";
import { expression, place, refuseFunction, type } from "./expressions.ts";
import { ALLOCATION_HINT, FOREIGN_WORDS, HINTS_AFTER, MISPLACED_DECLARATION, wordFix } from "./habits.ts";
import { isUpdate } from "./operators.ts";
import { type Expression, isPlace, type Statement, type Text } from "./tree.ts";

export const SIMPLE_WORDS = "skip new delete copy uncopy call uncall show print put take assert".split(" ");

/** The assignments and updates of other languages. */
const OVERWRITES = /^([:*/%&|]|<<|>>>?)?=$/;

/** A method's body, which is told when a mistake may have been meant to declare a name or open a block. */
interface Damageable {
  damaged: boolean;
}

export function simpleStatement(cursor: Cursor, body: Damageable): Statement {
  const { token, word } = cursor;
  switch (word) {
    case "skip":
      return { kind: word, span: cursor.since(cursor.advance()) };
    case "new":
    case "delete": {
      cursor.advance();
      const made = type(cursor, "required");
      if (made.name.text === "int" && made.dimensions === 0) {
        cursor.expected("`[`", "an int needs no `new`; an array is `new int[10] a`");
      }
      const startsPlace = cursor.at("(")
        ? cursor.peek(1).kind === "name" || cursor.peek(1).text === "("
        : cursor.token.kind === "name";
      if (!startsPlace) {
        cursor.expected("a place", `write the class and then the place, with no arguments: \`${word} Cell x\``);
      }
      return { kind: word, type: made, target: place(cursor), span: cursor.since(token) };
    }
    case "copy":
    case "uncopy":
      cursor.advance();
      return {
        kind: word,
        type: type(cursor, "optional"),
        source: place(cursor),
        target: place(cursor),
        span: cursor.since(token),
      };
    case "call":
    case "uncall":
      return call(cursor, word);
    case "show":
      return show(cursor);
    case "print":
      return print(cursor);
    case "put":
    case "take":
      return putOrTake(cursor, body, word);
    case "assert":
      if (isAssigned(cursor)) break;
      cursor.usesExtension("`assert`", cursor.advance());
      refuseAssertionText(cursor);
      return { kind: word, condition: expression(cursor), span: cursor.since(token) };
    case "const":
    case "import":
      if (isAssigned(cursor)) break;
      body.damaged = true;
      return cursor.refuseDirective();
  }
  if (token.kind === "name" || word === "(") return updateOrSwap(cursor, body);
  if (word === "int" || token.kind === "invalid") body.damaged = true;
  if (word === "int") cursor.fail({ code: "foreign-syntax", ...MISPLACED_DECLARATION, span: token });
  const message = `expected a statement, found ${describe(token)}`;
  return cursor.fail({ code: "unexpected-token", message, span: token, hint: HINTS_AFTER.get(cursor.peek(-1).text) });
}

/** Whether the current word is meant as a variable, in a statement such as `put = 1`. */
function isAssigned(cursor: Cursor): boolean {
  return OVERWRITES.test(cursor.peek(1).text);
}

/** Explains `assert(x = 0, "why")` and `assert x = 0, "why"`. */
function refuseAssertionText(cursor: Cursor): void {
  let ahead = 1;
  const isOnLine = (): boolean => !cursor.peek(ahead).startsLine && cursor.peek(ahead).kind !== "keyword";
  for (; isOnLine() && !SIMPLE_WORDS.includes(cursor.peek(ahead).text); ahead++) {
    if (cursor.peek(ahead).text !== "," || cursor.peek(ahead + 1).kind !== "string") continue;
    const hint = "a false one shows its condition and the values in it; say more in a `//` comment";
    cursor.fail({ code: "foreign-syntax", message: "`assert` takes no text", span: cursor.peek(ahead + 1), hint });
  }
}

function putOrTake(cursor: Cursor, body: Damageable, kind: "put" | "take"): Statement {
  if (isAssigned(cursor)) return updateOrSwap(cursor, body);
  const keyword = cursor.advance();
  cursor.usesExtension(`\`${kind}\``, keyword);
  const form = `write the place and then the array, with nothing between: \`${kind} x a\``;
  if (cursor.at("(") && cursor.peek(2).text === ",") cursor.expected("a place", form);
  if (cursor.token.kind !== "name" && !cursor.at("(")) {
    const hint = "`put` moves a place's value, and leaves 0 or nil: `local int x = 5  put x a  delocal int x = 0`";
    cursor.expected("a place", kind === "put" ? hint : form);
  }
  const value = place(cursor);
  const isLinked = /^(in|into|to|onto|from)$/.test(cursor.token.text) && !cursor.peek(1).startsLine &&
    cursor.peek(1).kind === "name" && (cursor.at("from") || cursor.peek(2).startsLine);
  if (isLinked || (cursor.token.kind !== "name" && !cursor.at("("))) {
    const { token } = cursor;
    if (!isLinked) cursor.expected("an array", form);
    cursor.advance();
    cursor.fail({
      code: "unexpected-token",
      message: `expected an array, found ${describe(token)}`,
      span: token,
      hint: form,
    });
  }
  return { kind, value, array: place(cursor), span: cursor.since(keyword) };
}

function updateOrSwap(cursor: Cursor, body: Damageable): Statement {
  refuseFunction(cursor);
  const target = place(cursor);
  const operator = cursor.token.text;
  if (isUpdate(operator)) {
    cursor.advance();
    return { kind: "update", operator, target, value: expression(cursor), span: cursor.since(target.span) };
  }
  if (!cursor.accept("<=>")) notAnUpdate(cursor, body, target);
  return { kind: "swap", left: target, right: place(cursor), span: cursor.since(target.span) };
}

/** Explains a statement that starts with a place, and goes on as in another language. */
function notAnUpdate(cursor: Cursor, body: Damageable, target: Expression): never {
  const { token } = cursor;
  const name = cursor.source.quote(target.span);
  const foreign = (message: string, hint: string, span = target.span, fix?: Edit[]): never =>
    cursor.fail({ code: "foreign-syntax", message, hint, span, fix });
  if (OVERWRITES.test(token.text)) {
    const assigns = /^:?=$/.test(token.text);
    const verb = assigns ? "would" : "could";
    cursor.fail({
      code: "irreversible-update",
      message: `\`${token.text}\` ${verb} lose the old value of \`${name}\`, so it could not run backwards`,
      span: token,
      hint: cursor.peek(1).text === "new"
        ? ALLOCATION_HINT
        : assigns
        ? `change an int with \`+=\`, \`-=\` or \`^=\` (from 0, \`${name} += …\` sets it); move a reference with \`<=>\``
        : "the updates are `+=`, `-=` and `^=`; add the result to another variable that is 0",
      fix: assigns && !["new", "nil", name].includes(cursor.peek(1).text) ? [{ span: token, text: "+=" }] : undefined,
    });
  }
  if (FOREIGN_WORDS.has(name)) {
    body.damaged ||= name !== "return";
    // The rest of the line, keywords such as `do` included, belongs to the foreign statement.
    while (name !== "return" && !cursor.token.startsLine) cursor.advance();
    foreign(`ROOPL++ has no \`${name}\``, FOREIGN_WORDS.get(name)!, target.span, wordFix(name, target.span));
  }
  if (/^[-+]$/.test(token.text) && cursor.peek(1).text === token.text) {
    const span = { start: token.start, end: cursor.peek(1).end };
    const fix = [{ span: { ...span, start: target.span.end }, text: ` ${token.text}= 1` }];
    foreign(`there is no \`${token.text.repeat(2)}\` operator`, `write \`${name} ${token.text}= 1\``, span, fix);
  }
  if (!token.startsLine && (token.text === "(" || token.text === "::")) {
    const callee = token.text === "(" ? name.replace(/\.(?=[^.]*$)/, "::") : `${name}::${cursor.peek(1).text}`;
    const fix = [{ span: { ...target.span, end: target.span.start }, text: "call " }];
    if (token.text === "(" && target.kind === "field") fix.push(selectingMethod(target));
    foreign("a call starts with `call` or `uncall`", `write \`call ${callee}(…)\``, target.span, fix);
  }
  if (!token.startsLine && token.kind === "name" && target.kind === "name") {
    body.damaged = true;
    foreign(MISPLACED_DECLARATION.message, MISPLACED_DECLARATION.hint, cursor.since(target.span));
  }
  return cursor.expected("`+=`, `-=`, `^=` or `<=>`");
}

/** Turns `a.f` into `a::f`. */
function selectingMethod({ object, name }: Expression & { kind: "field" }): Edit {
  return { span: { start: object.span.end, end: name.span.start }, text: "::" };
}

function call(cursor: Cursor, kind: "call" | "uncall"): Statement {
  const keyword = cursor.advance();
  if (cursor.token.kind !== "name" && !cursor.at("(")) cursor.name("a method's name");
  const receiver = cursor.peek(1).text === "(" && !cursor.at("(") ? undefined : place(cursor);
  if (receiver?.kind === "field" && cursor.at("(")) {
    const hint = `write \`${kind} ${cursor.source.quote(receiver.object.span)}::${receiver.name.text}(…)\``;
    cursor.fail({
      code: "foreign-syntax",
      message: "a method is selected with `::`, not `.`",
      span: receiver.span,
      hint,
      fix: [selectingMethod(receiver)],
    });
  }
  if (receiver && !cursor.accept("::")) cursor.expected(receiver.kind === "name" ? "`(` or `::`" : "`::`");
  const method = cursor.name("a method's name");
  cursor.expect("(");
  const values: Expression[] = [];
  while (!cursor.at(")") || cursor.peek(-1).text === ",") {
    const value = expression(cursor);
    if (!isPlace(value)) cursor.usesDialect("an argument that is not a variable", value.span);
    values.push(value);
    if (!cursor.at(")") && !cursor.accept(",")) cursor.expected("`,` or `)`");
  }
  cursor.advance();
  return { kind, receiver, method, arguments: values, span: cursor.since(keyword) };
}

/** If it is missing, the hint puts the rest of the line in parentheses, where that is all there is to it. */
function openParenthesis(cursor: Cursor, word: string, example: string): void {
  if (cursor.accept("(")) return;
  let count = 0;
  while (!cursor.peek(count).startsLine && cursor.peek(count).kind !== "keyword") count++;
  const rest = Array.from({ length: count }, (_, ahead) => cursor.peek(ahead));
  if (count === 0 || rest.some(({ text }) => isUpdate(text) || text === "<=>" || text === "<<")) {
    cursor.expected("`(`", `what is printed stands in parentheses: ${example}`);
  }
  const items = cursor.source.quote({ start: rest[0].start, end: rest[count - 1].end });
  const isOneValue = !rest.some(({ kind, text }) => kind === "string" || text === ",");
  cursor.expected("`(`", `write \`${isOneValue ? word : "print"}(${items})\``);
}

function show(cursor: Cursor): Statement {
  const keyword = cursor.advance();
  cursor.usesDialect("`show`", keyword);
  openParenthesis(cursor, "show", "`show(x)`");
  if (cursor.token.kind === "string") cursor.expected("a value", 'a string is printed with `print("…")`');
  const value = expression(cursor);
  cursor.expect(")", cursor.at(",") ? '`print` takes several things: `print(x, " ", y)`' : undefined);
  return { kind: "show", value, span: cursor.since(keyword) };
}

function print(cursor: Cursor): Statement {
  const keyword = cursor.advance();
  const example = '`print("x is ", x, "\\n")`';
  openParenthesis(cursor, "print", example);
  const items: (Text | Expression)[] = [];
  do {
    const { kind, text, value } = cursor.token;
    if (cursor.at(")")) {
      cursor.expected("a string or a value", items.length === 0 ? 'a new line is `print("\\n")`' : undefined);
    }
    items.push(
      kind === "string"
        ? { kind, text, value: String(value), span: cursor.since(cursor.advance()) }
        : expression(cursor),
    );
  } while (cursor.accept(","));
  if (!cursor.accept(")")) {
    cursor.expected("`,` or `)`", cursor.token.startsLine ? undefined : `commas part the things to print: ${example}`);
  }
  if (items.length === 1 && items[0].kind === "string") cursor.usesDialect("`print`", keyword);
  else cursor.usesExtension("`print` of anything but one string", keyword);
  return { kind: "print", items, span: cursor.since(keyword) };
}
