import { type Edit, type Problem, Refusal, TOO_MANY_PROBLEMS } from "../diagnostics/diagnostic.ts";
import { LIMITS } from "../diagnostics/limits.ts";
import { shorten, type Source, type Span } from "../diagnostics/source.ts";
import { nearest } from "../diagnostics/suggest.ts";
import { CONSTANT_HINT, HINTS_AFTER, IMPORT_HINT } from "./habits.ts";
import { lex, type Lexed, startsDirective, type Token } from "./lexer.ts";
import { isUpdate, marksPlace } from "./operators.ts";
import type { Outline } from "./outline.ts";
import type { Addition, Name } from "./tree.ts";

/** Unwinds to the nearest point of recovery, once the error is reported. */
export class Abandoned {}

/** The parser's place in the tokens, and what it has found wrong so far. */
export class Cursor {
  readonly lexed: Lexed;
  readonly problems: Problem[];
  readonly additions: Addition[] = [];
  readonly warnings: Problem[] = [];
  index = 0;
  #depth = 0;
  #troubledLines = new Set<number>();

  constructor(readonly source: Source, readonly outline?: Outline) {
    this.lexed = lex(source.text);
    if (outline) outline.tokens = this.lexed.tokens;
    this.problems = this.lexed.problems;
    for (const token of this.lexed.tokens) {
      if (token.kind === "invalid") this.#troubledLines.add(source.lineIndex(token.start));
    }
  }

  get token(): Token {
    return this.lexed.tokens[this.index];
  }

  peek(ahead: number): Token {
    const { tokens } = this.lexed;
    return tokens[Math.max(0, Math.min(this.index + ahead, tokens.length - 1))];
  }

  advance(): Token {
    const { token } = this;
    if (token.kind !== "eof") this.index++;
    return token;
  }

  at(text: string): boolean {
    return this.token.text === text;
  }

  /** The current token's text, or "" if what follows shows it to be a place, as in `end += 1`. */
  get word(): string {
    return this.token.kind === "name" && marksPlace(this.peek(1).text) ? "" : this.token.text;
  }

  get atDirective(): boolean {
    return startsDirective(this.lexed.tokens, this.index);
  }

  /** Whether a class ends here. A constant that statements, fields or methods follow is a misplaced one instead. */
  get atEndOfClass(): boolean {
    if (this.token.kind === "eof" || this.at("class")) return true;
    if (!this.atDirective) return false;
    if (this.at("import")) return this.startsFile;
    const { tokens } = this.lexed;
    for (let at = this.index; tokens[at].kind !== "eof" && tokens[at].text !== "class"; at++) {
      const { kind, text } = tokens[at];
      if ((kind === "keyword" && text !== "nil") || isUpdate(text) || text === "<=>") return false;
    }
    return true;
  }

  get startsFile(): boolean {
    return this.index === 0 || this.source.line(this.peek(-1).start).file !== this.source.line(this.token.start).file;
  }

  /** Reports a `const` or `import` that is not where, or not as, it should be. */
  refuseDirective(): never {
    const { token } = this;
    const [thing, hint] = token.text === "const" ? ["a constant", CONSTANT_HINT] : ["an import", IMPORT_HINT];
    const message = `${thing} cannot ${this.atDirective ? "stand here" : "be written like this"}`;
    this.advance();
    this.fail({ code: "unexpected-token", message, span: token, hint });
  }

  accept(text: string): boolean {
    if (!this.at(text)) return false;
    this.index++;
    return true;
  }

  expect(text: string, hint?: string): Token {
    return this.at(text) ? this.advance() : this.expected(`\`${text}\``, hint);
  }

  name(what: string): Name {
    const { kind, text, startsLine } = this.token;
    if (kind !== "name") {
      this.expected(what, kind === "keyword" && !startsLine ? `\`${text}\` is a reserved word` : undefined);
    }
    return { text, span: this.since(this.advance()) };
  }

  /** From the start of `first` to the end of the last token taken. */
  since(first: Span): Span {
    return { start: first.start, end: Math.max(first.start, this.peek(-1).end) };
  }

  /** Reports a problem, unless its line has one already: a second is nearly always an echo. */
  report(problem: Problem & { span: Span }): void {
    const line = this.source.lineIndex(problem.span.start);
    if (!this.#troubledLines.has(line)) this.problems.push(problem);
    this.#troubledLines.add(line);
    if (this.problems.length >= LIMITS.problems) throw new Refusal(TOO_MANY_PROBLEMS);
  }

  fail(problem: Problem & { span: Span }): never {
    this.report(problem);
    throw new Abandoned();
  }

  expected(what: string, hint: string | undefined = HINTS_AFTER.get(this.peek(-1).text), fix?: Edit[]): never {
    const { token } = this;
    const code = "unexpected-token";
    // What is missing at the end of a line is that line's fault, not the next one's.
    if (token.startsLine && this.index > 0) {
      const { end, text } = this.peek(-1);
      this.fail({ code, message: `expected ${what} after \`${shorten(text)}\``, span: { start: end, end }, hint, fix });
    }
    this.fail({ code, message: `expected ${what}, found ${describe(token)}`, span: token, hint, fix });
  }

  /** If the current name is a slip for one of the keywords, reports it and reads it as that keyword. */
  mend(keywords: Iterable<string>): boolean {
    const { token } = this;
    const keyword = token.kind === "name" && nearest(token.text, keywords);
    if (!keyword) return false;
    const hint = keyword === token.text.toLowerCase()
      ? `keywords are lower case: \`${keyword}\``
      : `did you mean \`${keyword}\`?`;
    const fix = [{ span: token, text: keyword }];
    this.report({ code: "unknown-keyword", message: `\`${token.text}\` is not a keyword`, span: token, hint, fix });
    Object.assign(token, { kind: "keyword", text: keyword });
    return true;
  }

  /** Runs a production. After an error in it, skips to the next line or to a token that `resumesAt`. */
  recover<Node>(production: () => Node, resumesAt: (token: Token) => boolean): Node | undefined {
    const depth = this.#depth;
    try {
      return production();
    } catch (error) {
      if (!(error instanceof Abandoned)) throw error;
      this.#depth = depth;
      while (!this.token.startsLine && !resumesAt(this.token)) this.advance();
      return undefined;
    }
  }

  /** Goes deeper into the tree. */
  descend(levels = 1): void {
    if ((this.#depth += levels) <= LIMITS.nesting) return;
    throw new Refusal({
      code: "too-deep",
      message: `blocks and expressions nest more than ${LIMITS.nesting} deep`,
      span: this.token,
      hint: "move the inner part into a method, or into a local variable",
    });
  }

  ascend(levels = 1): void {
    this.#depth -= levels;
  }

  usesDialect(feature: string, span: Span): void {
    this.additions.push({ kind: "dialect", feature, span });
  }

  usesExtension(feature: string, span: Span): void {
    this.additions.push({ kind: "extension", feature, span });
  }
}

export function describe(token: Token): string {
  return token.kind === "eof" ? "the end of the file" : `\`${shorten(token.text)}\``;
}
