// What the parser notes for an editor. The tree leaves out whatever has an error, but the outline keeps it.
import type { Token } from "./lexer.ts";
import type { Statement } from "./tree.ts";

export interface Block {
  /** Its keywords, as far as they are written: `if`, `then`, `else`, `fi`. */
  words: Token[];
  outer?: Block;
  /** The offset at which its first line ends. */
  bodyStart: number;
  /** The start of its last keyword or, if that is missing, of the token that ended the search for it. */
  bodyEnd: number;
  isClosed: boolean;
}

export interface Outline {
  tokens: Token[];
  /** In the order of their first keywords. */
  blocks: Block[];
  /** All that could be parsed, at any depth, each after those inside it. */
  statements: Statement[];
}
