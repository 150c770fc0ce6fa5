// Colours for ROOPL++, from the compiler's own lexer, and for PISA.
import type { Extension } from "@codemirror/state";
import { Decoration } from "@codemirror/view";
import { tokenize } from "@rooplpp/rooplpp";
import { html } from "./dom.ts";
import { decorateViewport } from "./viewport.ts";

type Lexer = (text: string) => { kind: string; start: number; end: number }[];

/** Tokens end with their line, so the visible lines are all that needs lexing. */
function highlighter(lex: Lexer): Extension {
  return decorateViewport((text, from) =>
    lex(text).filter(({ start, end }) => end > start).map(({ kind, start, end }) =>
      Decoration.mark({ class: `token-${kind}` }).range(from + start, from + end)
    )
  );
}

const lexRooplpp: Lexer = (text) =>
  tokenize(text).map((token) =>
    token.kind === "name" && /^[A-Z][a-z]/.test(text.slice(token.start, token.end)) ? { ...token, kind: "type" } : token
  );

export const rooplppColours: Extension = highlighter(lexRooplpp);

/** For ROOPL++ outside an editor. */
export function colouredCode(text: string): (Node | string)[] {
  const tokens = lexRooplpp(text);
  const parts = tokens.flatMap(({ kind, start, end }, index) => [
    text.slice(tokens[index - 1]?.end ?? 0, start),
    html("span", { class: `token-${kind}` }, text.slice(start, end)),
  ]);
  return [...parts, text.slice(tokens.at(-1)?.end ?? 0)];
}

const PISA_TOKEN = /(?<comment>;.*)|(?<type>^\S+:)|(?<symbol>\$\d+)|(?<keyword>\b[A-Z]{2,}\b)|(?<number>-?\b\d+\b)/gm;

export const pisaColours: Extension = highlighter((text) =>
  Array.from(text.matchAll(PISA_TOKEN), ({ groups, index, 0: token }) => ({
    kind: Object.keys(groups!).find((kind) => groups![kind])!,
    start: index,
    end: index + token.length,
  }))
);
