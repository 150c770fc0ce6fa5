import { addTo } from "../diagnostics/collections.ts";
import { type Edit, plural, type Problem } from "../diagnostics/diagnostic.ts";
import { LIMITS } from "../diagnostics/limits.ts";
import { shorten, type Span } from "../diagnostics/source.ts";
import { type Advice, FOREIGN_SYMBOLS, lookAlike } from "./habits.ts";

export const KEYWORDS: ReadonlySet<string> = new Set(
  ("class inherits method int nil skip if then else fi from do loop until local delocal construct destruct " +
    "new delete copy uncopy call uncall").split(" "),
);

/** The statements' words that the thesis lacks. They are lexed as names, since programs may use them as such. */
export const UNRESERVED_WORDS: ReadonlySet<string> = new Set(
  "for in end switch case esac default break hctiws show print put take assert within apply".split(" "),
);

export interface Token extends Span {
  /** An `invalid` token has been reported already. */
  kind: "name" | "keyword" | "symbol" | "number" | "string" | "invalid" | "eof";
  text: string;
  value: number | string;
  startsLine: boolean;
}

export interface Lexed {
  tokens: Token[];
  comments: Span[];
  /** Where braces stood. They explain a missing `then` or `fi` nearby. */
  braces: number[];
  problems: Problem[];
}

const SPACE = /[^\S\n]+|[\u200b\u2060]+/y;
const WORD = /[A-Za-z_][A-Za-z0-9_']*/y;
const NUMBER = /[0-9][A-Za-z0-9_]*(\.[0-9]+)?/y;
const SYMBOL =
  /<[-=]>|\*\*|\?|```|===?|!==|<<[<=]?|>>>?=?|<>|[-+^<>!~*/%&|:]=|&&|\|\||::|\.\.|[-+*/%^&|=<>()[\].,:!~;{}]/y;
const ESCAPES: Record<string, string> = { n: "\n", t: "\t", "\\": "\\", '"': '"', "'": "'" };

export function lex(text: string): Lexed {
  return new Lexer(text).run();
}

/** Whether `const NAME =` or `import "` starts at a token. Anywhere else, these two words are names. */
export function startsDirective(tokens: Token[], index: number): boolean {
  const { text } = tokens[index];
  if (text === "import") return tokens[index + 1].kind === "string";
  return text === "const" && tokens[index + 1].kind === "name" && tokens[index + 2].text === "=";
}

class Lexer {
  #result: Lexed = { tokens: [], comments: [], braces: [], problems: [] };
  #at = 0;
  #startsLine = true;
  #foreignNames = new Set<string>();
  #dropped = new Map<Advice, Span[]>();

  constructor(private text: string) {}

  run(): Lexed {
    const { tokens, problems } = this.#result;
    while (this.#at < this.text.length && problems.length < LIMITS.problems && tokens.length <= LIMITS.tokens) {
      this.#next();
    }
    for (const [{ message, hint, instead }, spans] of this.#dropped) {
      const notes = spans.length > 1 ? [`the same goes for ${plural(spans.length - 1, "more place")}`] : [];
      const fix = instead === undefined ? undefined : spans.map((span) => ({ span, text: instead }));
      problems.push({ code: "foreign-syntax", message, span: spans[0], notes, hint, fix });
    }
    const end = tokens.at(-1)?.end ?? 0;
    tokens.push({ kind: "eof", text: "", value: 0, start: end, end, startsLine: true });
    return this.#result;
  }

  #next(): void {
    const start = this.#at;
    const character = this.text[start];
    let text: string | undefined;
    if (character === " ") this.#at++;
    else if (character === "\n") {
      this.#at++;
      this.#startsLine = true;
    } else if ((text = this.#match(WORD))) this.#word(text, start);
    else if (this.text.startsWith("//", start)) {
      this.#match(/[^\n]*/y);
      this.#result.comments.push(this.#from(start));
    } else if (this.text.startsWith("/*", start) || character === "#") this.#foreignComment(start);
    else if ((text = this.#match(SYMBOL))) this.#symbol(text, start);
    else if ((text = this.#match(NUMBER))) this.#number(text, start);
    else if (character === '"' || character === "'") this.#quoted(character, start);
    else if (!this.#match(SPACE)) this.#stranger(start);
  }

  #match(pattern: RegExp): string | undefined {
    const start = pattern.lastIndex = this.#at;
    return pattern.test(this.text) ? this.text.slice(start, this.#at = pattern.lastIndex) : undefined;
  }

  #from(start: number): Span {
    return { start, end: this.#at };
  }

  #add(kind: Token["kind"], text: string, start: number, value: number | string = 0): void {
    this.#result.tokens.push({ kind, text, value, start, end: this.#at, startsLine: this.#startsLine });
    this.#startsLine = false;
  }

  #report(code: string, message: string, span: Span, hint?: string, fix?: Edit[]): void {
    this.#result.problems.push({ code, message, span, hint, fix });
  }

  #invalid(code: string, message: string, start: number, hint?: string, fix?: Edit[]): void {
    this.#report(code, message, this.#from(start), hint, fix);
    this.#add("invalid", "", start);
  }

  #word(text: string, start: number): void {
    const next = this.text[this.#at];
    if (next > "\x7f" && isForeignLetter(next)) this.#foreignName(start);
    else this.#add(KEYWORDS.has(text) ? "keyword" : "name", text, start);
  }

  #foreignName(start: number): void {
    this.#match(/[\p{L}\p{M}\p{N}_']*/uy);
    const name = shorten(this.text.slice(start, this.#at));
    if (this.#foreignNames.has(name)) return this.#add("invalid", "", start);
    this.#foreignNames.add(name);
    const hint = "names are made of A-Z, a-z, 0-9, `_` and `'`; other scripts may stand in comments and strings";
    this.#invalid("unexpected-character", `the name \`${name}\` has a letter outside ASCII`, start, hint);
  }

  #symbol(text: string, start: number): void {
    const habit = FOREIGN_SYMBOLS.get(text);
    if (!habit) return this.#add("symbol", text, start);
    const { readAs, advice } = habit;
    if (readAs === "") {
      if (text === "{" || text === "}") this.#result.braces.push(start);
      // A fence may name its language.
      if (text === "```") this.#match(/\S*/y);
      addTo(this.#dropped, advice, this.#from(start));
    } else {
      const span = this.#from(start);
      const fix = advice.instead ? [{ span, text: advice.instead }] : undefined;
      this.#report("foreign-syntax", advice.message, span, advice.hint, fix);
      this.#add(readAs ? "symbol" : "invalid", readAs ?? "", start);
    }
  }

  #foreignComment(start: number): void {
    const opener = this.#match(/#|\/\*/y)!;
    this.#report(
      "foreign-syntax",
      `\`${opener}\` does not start a comment`,
      this.#from(start),
      "start each line of a comment with `//`",
      opener === "#" ? [{ span: this.#from(start), text: "//" }] : undefined,
    );
    const end = this.text.indexOf(opener === "#" ? "\n" : "*/", this.#at);
    this.#at = end < 0 ? this.text.length : opener === "#" ? end : end + 2;
  }

  #number(text: string, start: number): void {
    if (!/^([0-9]+|0x[0-9a-f]+|0b[01]+)$/i.test(text)) {
      const hint = text.includes(".") ? "there are only whole numbers" : "write a number as 42, 0x2A, 0b101010 or '*'";
      this.#invalid("bad-number", `\`${shorten(text)}\` is not a number`, start, hint);
    } else if (Number(text) > 0xffffffff) {
      this.#invalid(
        "bad-number",
        `${shorten(text)} does not fit in 32 bits`,
        start,
        "the largest literal is 4294967295",
      );
    } else this.#add("number", text, start, Number(text) | 0);
  }

  #quoted(quote: string, start: number): void {
    const problemsBefore = this.#result.problems.length;
    let value = "";
    for (this.#at++; this.text[this.#at] !== quote;) {
      const character = this.text[this.#at];
      if (character === undefined || character === "\n") {
        const curly = /[“”‘’]/.exec(this.text.slice(start, this.#at));
        const hint = curly
          ? `replace the curly \`${curly[0]}\` with \`${quote}\``
          : `end it with \`${quote}\` on the same line`;
        return this.#invalid(
          "unclosed-string",
          `this ${quote === "'" ? "character" : "string"} never ends`,
          start,
          hint,
          curly ? [replacing(start + curly.index, quote)] : undefined,
        );
      }
      if (character === "\0") {
        this.#report("unexpected-character", "text cannot hold the character U+0000", this.#from(start));
      }
      value += character === "\\" ? this.#escape() : this.text[this.#at++];
    }
    const text = this.text.slice(start, ++this.#at);
    if (this.#result.problems.length > problemsBefore) this.#add("invalid", "", start);
    else if (quote === '"') this.#add("string", text, start, value);
    else if ([...value].length === 1) this.#add("number", text, start, value.codePointAt(0));
    else {
      const hint = 'a string takes double quotes: "…"';
      const fix = text.includes('"') ? undefined : [start, this.#at - 1].map((at) => replacing(at, '"'));
      this.#invalid("bad-number", "single quotes hold exactly one character", start, hint, fix);
    }
  }

  #escape(): string {
    const start = this.#at;
    const body = this.#match(/\\([0-9]{1,3}|[^\n])?/uy)!.slice(1);
    if (Object.hasOwn(ESCAPES, body)) return ESCAPES[body];
    if (body.length === 3 && Number(body) >= 1 && Number(body) <= 255) return String.fromCharCode(Number(body));
    const hint = "the escapes are \\n, \\t, \\\\, \\\", \\' and a decimal code from \\001 to \\255";
    this.#report("bad-escape", `\`\\${body}\` is not an escape`, this.#from(start), hint);
    return "";
  }

  /** A character that no token starts with. */
  #stranger(start: number): void {
    const character = this.#match(/[^]/uy)!;
    const code = `U+${character.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0")}`;
    const twin = lookAlike(character);
    if (!twin) {
      if (isForeignLetter(character)) return this.#foreignName(start);
      this.#match(/[^ -~\s]*/y);
      const shown = /[\p{C}\p{M}]/u.test(character) ? code : `\`${character}\` (${code})`;
      return this.#invalid(
        "unexpected-character",
        `${shown} has no meaning here`,
        start,
        "remove it, or move it into a `//` comment",
      );
    }
    const message = `\`${character}\` is ${twin.name} (${code}), not \`${twin.ascii}\``;
    const fix = [replacing(start, twin.ascii)];
    this.#report(
      "look-alike",
      message,
      this.#from(start),
      `replace it with \`${twin.ascii}\`; text pasted from a PDF often has these`,
      fix,
    );
    // The rest of a quotation or a word would only be reported again.
    if (twin.ascii === '"') this.#match(/[^\n"“”]*["“”]/y);
    else if (twin.ascii === "'") this.#match(/[^\n'‘’]{1,4}['‘’]/y);
    else if (/\w/.test(twin.ascii)) this.#match(/[\p{L}\p{N}_]*/uy);
    const last = this.#at - 1;
    if (last > start && lookAlike(this.text[last])?.ascii === twin.ascii) fix.push(replacing(last, twin.ascii));
    this.#add("invalid", "", start);
  }
}

function replacing(offset: number, text: string): Edit {
  return { span: { start: offset, end: offset + 1 }, text };
}

function isForeignLetter(character: string): boolean {
  return !lookAlike(character) && /\p{L}/u.test(character);
}
