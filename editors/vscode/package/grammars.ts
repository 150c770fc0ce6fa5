// The TextMate grammars, made from the compiler's own tables of words, operators and instructions.
import { MNEMONICS } from "../../../lib/pisa/reader.ts";
import { KEYWORDS, UNRESERVED_WORDS } from "../../../lib/syntax/lexer.ts";
import { OPERATORS, UNARY, UPDATES } from "../../../lib/syntax/operators.ts";

/** Matches any of the texts, and the longest if several do. */
function anyOf(texts: Iterable<string>): string {
  const escaped = [...texts].sort((a, b) => b.length - a.length).map((text) => text.replace(/[|^+*.[]/g, "\\$&"));
  return `(?:${escaped.join("|")})`;
}

/** A name may hold `'`, so `\b` would not do. */
function word(pattern: string): string {
  return `(?<![\\w'])${pattern}(?![\\w'])`;
}

/** Names the whole match, or else each of its groups. */
function rule(match: string, ...scopes: string[]): object {
  const captures = Object.fromEntries(scopes.map((name, index) => [index + 1, { name }]));
  return scopes.length === 1 ? { match, name: scopes[0] } : { match, captures };
}

const NAME = "[A-Za-z_][\\w']*+";
const NO_KEYWORD = `(?!${word(anyOf(KEYWORDS))})`;
const ESCAPE = `\\\\(?:[nt\\\\"']|\\d{3})`;
const [CONTROL, TYPE, CLASS, METHOD] = ["keyword.control", "storage.type", "entity.name.type", "entity.name.function"];
const UPDATE = anyOf([...Object.keys(UPDATES), "<=>"]);
const OPERATOR = anyOf([...Object.keys(OPERATORS), ...Object.keys(UNARY), ".."]);
/** What shows the word before it to be a variable's name. */
const AFTER_PLACE = `\\s*(?:${UPDATE}|[\\[.:])`;

export const ROOPLPP = {
  scopeName: "source.rooplpp",
  patterns: [
    rule("//.*", "comment.line.double-slash"),
    { name: "string.quoted.double", begin: '"', end: '"|$', patterns: [rule(ESCAPE, "constant.character.escape")] },
    rule(`'(?:${ESCAPE}|[^'\\\\])'`, "constant.numeric.character"),
    rule(word("(?i:0x[0-9a-f]+|0b[01]+|[0-9]+)"), "constant.numeric"),

    rule(`${word("import")}(?=\\s*")`, CONTROL),
    rule(`${word("(const)")}\\s+(${NAME})(?=\\s*=)`, TYPE, "variable.other.constant"),
    rule(`${word("(class|inherits)")}(?:\\s+${NO_KEYWORD}(${NAME}))?`, TYPE, CLASS),
    rule(`${word("(method)")}(?:\\s+${NO_KEYWORD}(${NAME}))?`, TYPE, METHOD),
    rule(`${word("(int)")}(?:(?:\\[\\])*\\s+${NO_KEYWORD}(${NAME}))?`, TYPE, "variable.other"),
    rule(`${word("(call|uncall)")}\\s+(${NAME})(?=\\s*\\()`, CONTROL, METHOD),
    rule(`(::)\\s*(${NAME})`, "punctuation.accessor", METHOD),
    rule(`${word("(new|delete|copy|uncopy|construct)")}\\s+${NO_KEYWORD}(${NAME})`, CONTROL, CLASS),
    rule(word("nil"), "constant.language"),
    rule(word("this"), "variable.language"),
    rule(word(anyOf(KEYWORDS)), CONTROL),
    // These words are not reserved. They are names after a symbol, and before one that only a place can have.
    rule(`(?<![^\\w\\s\\])"']|[^\\w\\s\\])"']\\s)${word(anyOf(UNRESERVED_WORDS))}(?!${AFTER_PLACE})`, CONTROL),
    // Two names in a row declare the second, if they are alone on their line, a parameter, or a local.
    rule(
      `(?:^|(?<=[(,]|local\\s))\\s*+(?!${word(anyOf([...KEYWORDS, ...UNRESERVED_WORDS]))})` +
        `(${NAME})(?:\\[\\])*\\s+${NO_KEYWORD}(${NAME})(?=\\s*(?:[,)=]|//|$))`,
      CLASS,
      "variable.other",
    ),
    rule(NAME, "variable.other"),

    rule(UPDATE, "keyword.operator.assignment"),
    rule(OPERATOR, "keyword.operator"),
  ],
};

const ALONE = "(?![^\\s;])";

export const PISA = {
  scopeName: "source.pisa",
  patterns: [
    rule(";.*", "comment.line.semicolon"),
    // Only its place on the line tells an instruction from a label.
    rule(
      `^\\s*(?:([^\\s;]+:)${ALONE}\\s*)?(?:((?i:${anyOf([...MNEMONICS.keys(), ".start"])}))${ALONE})?`,
      "entity.name.function.label",
      "keyword.control.instruction",
    ),
    rule("\\$[0-9]+(?![^\\s;,])", "variable.language.register"),
    rule("[-+]?(?i:0x[0-9a-f]+|[0-9]+)(?![^\\s;,])", "constant.numeric"),
    rule("[^\\s;,]+", "variable.other.label"),
  ],
};
