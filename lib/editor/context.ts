// What the tokens around a place say about it, even on a line that does not parse.
import { startsDirective, type Token } from "../syntax/lexer.ts";
import { marksPlace } from "../syntax/operators.ts";
import { SIMPLE_WORDS } from "../syntax/simple.ts";
import type { Analysis } from "./analysis.ts";

/** Whether a token is a word of the language. Words such as `end` and `put` may also be names. */
export function isKeyword(analysis: Analysis, index: number): boolean {
  const { tokens, blockOf, statementFrom } = analysis;
  const token = tokens[index];
  if (token.kind !== "name") return token.kind === "keyword";
  if (blockOf.has(token) || startsDirective(tokens, index)) return true;
  if (token.text === "in") return tokens[index - 2]?.text === "for" && blockOf.has(tokens[index - 2]);
  if (!SIMPLE_WORDS.includes(token.text) || marksPlace(tokens[index + 1].text)) return false;
  if (statementFrom.has(token.start)) return true;
  return token.startsLine && !asksForMore(tokens[index - 1]) &&
    analysis.sectionAt(token.start)?.keyword.text === "method";
}

/** Whether a statement cannot end with this token, as with an operator or an opening bracket. */
export function asksForMore(token?: Token): boolean {
  return token?.kind === "symbol" && token.text !== ")" && token.text !== "]";
}

/** The index of the bracket that the one at `index` closes, or -1. */
export function openerOf(tokens: Token[], index: number): number {
  for (let depth = 0; index >= 0 && !endsExpression(tokens[index]); index--) {
    if ((depth -= nesting(tokens[index])) === 0) return index;
  }
  return -1;
}

function nesting({ text }: Token): number {
  return text === "(" || text === "[" ? 1 : text === ")" || text === "]" ? -1 : 0;
}

/** Whether a token names the method of a call. */
export function isCallee(tokens: Token[], index: number): boolean {
  const [before, token, after] = [tokens[index - 1]?.text, tokens[index], tokens[index + 1]?.text];
  if (token?.kind !== "name" || (before !== "::" && before !== "call" && before !== "uncall")) return false;
  return after === "(" || (!token.startsLine && !marksPlace(after) && after !== "::");
}

/** The call whose parentheses are still open after a token: the index of its method's name, and of the argument. */
export function callAround(tokens: Token[], last: number): { callee: number; argument: number } | undefined {
  let argument = 0;
  for (let index = last; index > 0 && !endsExpression(tokens[index]); index--) {
    if (tokens[index].text === ",") argument++;
    else if (tokens[index].text === ")" || tokens[index].text === "]") {
      const opener = openerOf(tokens, index);
      if (isCallee(tokens, opener - 1)) return undefined;
      index = opener;
    } else if (tokens[index].text === "(" && isCallee(tokens, index - 1)) return { callee: index - 1, argument };
  }
}

/** How many arguments have been written after a method's name. */
export function argumentCount(tokens: Token[], callee: number): number {
  if (tokens[callee + 1].text !== "(" || tokens[callee + 2].text === ")") return 0;
  let count = 1;
  for (let index = callee + 2, depth = 1; depth > 0 && !endsExpression(tokens[index]); index++) {
    depth += nesting(tokens[index]);
    if (tokens[index].text === ",") count++;
  }
  return count;
}

/** Whether a token can be no part of an expression, so that a search for a bracket need not go past it. */
function endsExpression({ kind, text }: Token): boolean {
  return kind === "eof" || (kind === "keyword" && text !== "nil") || /^([-+^]=|<=>)$/.test(text);
}

/** What follows `local`, `construct`, `for`, `delocal` or `destruct`, by indices of tokens. */
export interface Binding {
  /** Missing where no type is written. */
  type?: number;
  dimensions: number;
  name: number;
}

export function bindingAfter(tokens: Token[], keyword: number): Binding | undefined {
  const word = tokens[keyword].text;
  if (!["local", "construct", "for", "delocal", "destruct"].includes(word)) return undefined;
  const isTyped = word === "local" || word === "construct" || (word === "delocal" && tokens[keyword + 2]?.text !== "=");
  let [name, dimensions] = [keyword + (isTyped ? 2 : 1), 0];
  for (; isTyped && tokens[name]?.text === "[" && tokens[name + 1].text === "]"; name += 2) dimensions++;
  // On a line that is not finished, the next name is that of the next statement.
  if (tokens[name]?.kind !== "name" || (tokens[name].startsLine && marksPlace(tokens[name + 1].text))) return undefined;
  return { type: isTyped ? keyword + 1 : undefined, dimensions, name };
}
