import { lex, type Lexed, startsDirective, UNRESERVED_WORDS } from "../syntax/lexer.ts";
import { marksPlace } from "../syntax/operators.ts";

/** A piece of source text, for highlighting. */
export interface Token {
  /** What it is. */
  kind: "keyword" | "name" | "number" | "string" | "symbol" | "comment" | "invalid";
  /** The offset of its first UTF-16 unit in the text. */
  start: number;
  /** The offset just after its last. */
  end: number;
}

/**
 * Splits a text, whose lines end in `\n`, as the compiler does. It need not be a valid program.
 *
 * ```ts
 * import { tokenize } from "@rooplpp/rooplpp";
 * import assert from "node:assert/strict";
 *
 * assert.deepEqual(tokenize("skip // ok").map(({ kind }) => kind), ["keyword", "comment"]);
 * ```
 */
export function tokenize(text: string): Token[] {
  const { tokens, comments } = lex(text);
  const declaresThis = tokens.some(({ text }, index) => text === "this" && tokens[index - 1]?.text === "int");
  const pieces = tokens.flatMap(({ kind, start, end }, index): Token[] => {
    if (kind === "eof") return [];
    return [{ kind: kind === "name" && actsAsKeyword(tokens, index, declaresThis) ? "keyword" : kind, start, end }];
  });
  return [...pieces, ...comments.map((span): Token => ({ kind: "comment", ...span }))]
    .sort((a, b) => a.start - b.start);
}

/** What stands before a name that is declared, selected, called or computed with, and never before a statement. */
const BEFORE_NAME = /^(int|method|class|inherits|call|uncall|[^\w\])"']+)$/;

function actsAsKeyword(tokens: Lexed["tokens"], index: number, declaresThis: boolean): boolean {
  const { text } = tokens[index];
  if (text === "this") return !declaresThis;
  if (!UNRESERVED_WORDS.has(text)) return startsDirective(tokens, index);
  const followsArrayType = tokens[index - 2]?.text === "[" && tokens[index - 1].text === "]";
  return !followsArrayType && !marksPlace(tokens[index + 1].text) && !BEFORE_NAME.test(tokens[index - 1]?.text ?? "");
}
