// What the editor does by itself while one types: brackets, comments, indentation and snippets.
import { filledIn, STATEMENTS } from "../../../lib/editor/snippets.ts";

export const ROOPLPP_EDITING = {
  comments: { lineComment: "//" },
  brackets: [["(", ")"], ["[", "]"]],
  // A `'` is not closed, as it may be part of a name.
  autoClosingPairs: [["(", ")"], ["[", "]"], ['"', '"']].map(([open, close]) => {
    return { open, close, notIn: ["string", "comment"] };
  }),
  surroundingPairs: [["(", ")"], ["[", "]"], ['"', '"']],
  wordPattern: "[A-Za-z_][\\w']*|\\d\\w*",
  // A first guess, which spares the cursor a jump. The server, which knows the blocks, has the last word.
  onEnterRules: [{
    beforeText: "^\\s*(class |method |construct |switch |case |(if|from|for) (?!.*\\b(fi|until|end)\\b)|" +
      "(then|else|do|loop|within|apply|default)\\s*(//.*)?$)",
    action: { indent: "indent" },
  }],
};

export const PISA_EDITING = { comments: { lineComment: ";" }, wordPattern: "[^\\s;,:]+" };

/** The server completes the statements, so here they have no prefix: they serve "Surround With Snippet". */
const SURROUNDING = Object.entries(STATEMENTS).filter(([, body]) => body.includes("\n")).map(([word, body]) => {
  const description = filledIn(body).replace(/\n\s*/g, " … ");
  return [word, { description, body: body.replace("$0", () => "$TM_SELECTED_TEXT$0") }];
});

export const SNIPPETS: Record<string, { body: string; prefix?: string; isFileTemplate?: boolean }> = {
  "A program": {
    prefix: "program",
    isFileTemplate: true,
    body: "class ${1:Program}\n\tint ${2:result}\n\n\tmethod main()\n\t\t${0:skip}\n",
  },
  "Compute, copy the result, uncompute": {
    prefix: "uncompute",
    body: "local int ${1:value} = 0\ncall ${2:compute}($1)\n${3:result} += $1\nuncall $2($1)\ndelocal int $1 = 0",
  },
  ...Object.fromEntries(SURROUNDING),
};
