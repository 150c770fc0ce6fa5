import { DIALECT_WORDS, lex } from "../syntax/lexer.ts";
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
  const pieces = tokens.flatMap(({ kind, text, start, end }, index): Token[] => {
    if (kind === "eof") return [];
    return [{ kind: DIALECT_WORDS.has(text) && !marksPlace(tokens[index + 1].text) ? "keyword" : kind, start, end }];
  });
  return [...pieces, ...comments.map((span): Token => ({ kind: "comment", ...span }))]
    .sort((a, b) => a.start - b.start);
}
