// A program as the parser and the checker see it, arranged for questions about one place in it.
import { checkParsed } from "../check/check.ts";
import { Declarations } from "../check/declarations.ts";
import type { Method } from "../check/tree.ts";
import type { Class } from "../check/types.ts";
import { lastAtMost } from "../diagnostics/collections.ts";
import type { Problem } from "../diagnostics/diagnostic.ts";
import type { Source, Span } from "../diagnostics/source.ts";
import { lex, startsDirective, type Token } from "../syntax/lexer.ts";
import type { Block, Outline } from "../syntax/outline.ts";
import { parse } from "../syntax/parser.ts";
import type * as syntax from "../syntax/tree.ts";

/** A place as editors count: lines from 0, and UTF-16 units from 0. */
export interface Point {
  line: number;
  character: number;
}

export interface Location {
  file: string;
  range: { start: Point; end: Point };
}

/** From an `import`, `const`, `class` or `method` to the last token before the next of them. */
export interface Section extends Span {
  keyword: Token;
  /** These are missing where a first line has an error. */
  owner?: Class;
  method?: Method;
}

/** All offsets and spans are those of `source`, in which the files are joined and every line ends with `\n`. */
export class Analysis {
  readonly program: syntax.Program;
  readonly outline: Outline = { tokens: lex("").tokens, blocks: [], statements: [] };
  readonly declarations: Declarations;
  readonly syntaxProblems: Problem[];
  readonly problems: Problem[];
  readonly classes = new Map<string, Class>();
  readonly sections: Section[] = [];
  /** The block that each keyword of a block belongs to. */
  readonly blockOf = new Map<Token, Block>();
  /** The statement that starts at each offset. */
  readonly statementFrom = new Map<number, syntax.Statement>();
  #files = new Map<string, Span>();
  #starts: Record<"tokens" | "blocks" | "sections", number[]>;

  constructor(readonly source: Source) {
    const parsed = parse(source, this.outline);
    const { problems, declarations } = checkParsed(source, parsed);
    this.program = parsed.program;
    this.syntaxProblems = parsed.problems;
    this.problems = problems;
    this.declarations = declarations ?? new Declarations(source, parsed.program);

    let start = 0;
    for (const { name, text } of source.files) {
      this.#files.set(name, { start, end: start + text.length });
      start += text.length + 1;
    }
    const { tokens, blocks, statements } = this.outline;
    for (const statement of statements) this.statementFrom.set(statement.span.start, statement);
    for (const block of blocks) for (const word of block.words) this.blockOf.set(word, block);
    this.#findSections();
    this.#starts = {
      tokens: tokens.slice(0, -1).map(({ start }) => start),
      blocks: blocks.map(({ words }) => words[0].start),
      sections: this.sections.map(({ start }) => start),
    };
  }

  #findSections(): void {
    const { tokens, sections, declarations } = this;
    const classes = declarations.types.filter((type) => type.kind === "class").sort((a, b) =>
      a.span.start - b.span.start
    );
    for (const type of classes) if (!this.classes.has(type.name)) this.classes.set(type.name, type);
    const classAt = new Map(classes.map((type) => [type.span.start, type]));
    const methodAt = new Map([...declarations.methods.keys()].map((method) => [method.span.start, method]));
    tokens.forEach((keyword, index) => {
      const { text, start, end } = keyword;
      const previous = sections.at(-1);
      if (text === "class") sections.push({ keyword, start, end, owner: classAt.get(tokens[index + 1].start) });
      else if (text === "method") {
        sections.push({ keyword, start, end, owner: previous?.owner, method: methodAt.get(start) });
      } else if (startsDirective(tokens, index)) sections.push({ keyword, start, end });
      else if (previous && keyword.kind !== "eof") previous.end = end;
    });
  }

  get tokens(): Token[] {
    return this.outline.tokens;
  }

  /** Where a problem without a place is shown: at the start of the last file, which is the one that was named. */
  get beginning(): Span {
    const { start } = this.fileSpan(this.source.files.at(-1)!.name);
    return { start, end: start };
  }

  has(file: string): boolean {
    return this.#files.has(file);
  }

  fileSpan(file: string): Span {
    return this.#files.get(file)!;
  }

  fileAround(offset: number): Span {
    return this.fileSpan(this.source.line(offset).file);
  }

  lineAround(offset: number): Span {
    return this.source.lineSpan(this.source.lineIndex(offset));
  }

  /** The white space that a line starts with. */
  indentAround(offset: number): string {
    return /^\s*/.exec(this.source.slice(this.lineAround(offset)))![0];
  }

  /** A point past the end of its line or its file means that end. */
  offsetAt(file: string, { line, character }: Point): number {
    const { source } = this;
    const { start, end } = this.fileSpan(file);
    const index = source.lineIndex(start) + Math.max(0, line);
    if (index > source.lineIndex(end)) return end;
    const span = source.lineSpan(index);
    return Math.min(span.start + Math.max(0, character), span.end);
  }

  locate(span: Span): Location {
    const point = (offset: number): Point => ({
      line: this.source.line(offset).line - 1,
      character: offset - this.lineAround(offset).start,
    });
    const { file } = this.source.line(span.start);
    return { file, range: { start: point(span.start), end: point(Math.min(span.end, this.fileSpan(file).end)) } };
  }

  /** The index of the last token that starts before an offset, or -1. */
  indexBefore(offset: number): number {
    return indexUpTo(this.#starts.tokens, offset - 1);
  }

  /** The index of the token that a cursor touches, or -1. Of two, a word wins. */
  indexAt(offset: number): number {
    const before = this.indexBefore(offset);
    const touched = [before + 1, before].filter((index) => {
      const token = this.tokens[index];
      return token && token.kind !== "eof" && token.start <= offset && offset <= token.end;
    });
    return touched.find((index) => isWord(this.tokens[index])) ?? touched[0] ?? -1;
  }

  sectionAt(offset: number): Section | undefined {
    const section = this.sections[indexUpTo(this.#starts.sections, offset)];
    return section && section.start >= this.fileAround(offset).start ? section : undefined;
  }

  /** The blocks that have begun before an offset, and whose last keyword has not; the innermost first. */
  blocksAround(offset: number): Block[] {
    const around: Block[] = [];
    let block: Block | undefined = this.outline.blocks[indexUpTo(this.#starts.blocks, offset - 1)];
    if (!block || this.sectionAt(block.words[0].start) !== this.sectionAt(offset)) return around;
    for (; block; block = block.outer) if (offset <= block.bodyEnd) around.push(block);
    return around;
  }
}

function indexUpTo(starts: number[], offset: number): number {
  return starts[0] <= offset ? lastAtMost(starts, offset) : -1;
}

export function isWord({ kind }: Token): boolean {
  return kind === "name" || kind === "keyword";
}

export function covers(outer: Span, inner: Span): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}
