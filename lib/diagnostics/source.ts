import { lastAtMost } from "./collections.ts";

/** One input file. */
export interface SourceFile {
  /** The name that diagnostics show. A name that ends in `.pal` marks PISA assembly. */
  name: string;
  /** The file's contents. */
  text: string;
}

/** A range of offsets into {@link Source.text}. */
export interface Span {
  start: number;
  end: number;
}

/** A place in a file. */
export interface Position {
  /** The file's name. */
  file: string;
  /** The line, from 1. */
  line: number;
  /** The column, from 1, in Unicode characters. */
  column: number;
}

/** An `import`, and where it led. */
export interface Import {
  /** The string after the keyword, and its value. */
  span: Span;
  path: string;
  /** The name of the file, or else why there is none. */
  file?: string;
  failure?: { message: string; hint?: string; fix?: { span: Span; text: string }[] };
}

/** A quick look that spares most programs the work of following imports. */
export function mayImport(text: string): boolean {
  return /\bimport[\s\u200b\u2060]*["/]/.test(text);
}

/** A file's text as spans count it: without a byte order mark, and with one kind of line break. */
export function plainText(text: string): string {
  return text.replace(/^\ufeff/, "").replace(/\r\n?/g, "\n");
}

/** The files of one program, joined, so that a place in any of them is one number. */
export class Source {
  readonly text: string;
  readonly files: SourceFile[];
  #lineStarts: number[] = [0];
  #firstLines: number[] = [];

  constructor(files: SourceFile[], readonly imports: Import[] = []) {
    this.files = files.map(({ name, text }) => ({ name, text: plainText(text) }));
    this.text = this.files.map((file) => file.text).join("\n");
    let start = 0;
    for (const { text } of this.files) {
      this.#firstLines.push(this.#lineStarts.length - 1);
      for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) this.#lineStarts.push(start + at + 1);
      this.#lineStarts.push(start += text.length + 1);
    }
  }

  slice(span: Span): string {
    return this.text.slice(span.start, span.end);
  }

  /** A span's text on one line, short enough to quote in a message. */
  quote(span: Span): string {
    return shorten(
      this.text.slice(span.start, Math.min(span.end, span.start + 400)).replace(/\s*(\/\/.*)?\n\s*/g, " "),
    );
  }

  /** The line that holds an offset, counted from 0 through all files. */
  lineIndex(offset: number): number {
    return lastAtMost(this.#lineStarts, offset);
  }

  lineSpan(index: number): Span {
    return { start: this.#lineStarts[index], end: this.#lineStarts[index + 1] - 1 };
  }

  line(offset: number): { file: string; line: number } {
    const index = this.lineIndex(offset);
    const file = lastAtMost(this.#firstLines, index);
    return { file: this.files[file].name, line: index - this.#firstLines[file] + 1 };
  }

  position(offset: number): Position {
    const before = this.text.slice(this.#lineStarts[this.lineIndex(offset)], offset);
    const surrogatePairs = before.match(/[\u{10000}-\u{10ffff}]/gu)?.length ?? 0;
    return { ...this.line(offset), column: before.length - surrogatePairs + 1 };
  }

  /** The text of a file's line, if there is such a line. */
  lineText(file: string, line: number): string | undefined {
    const number = this.files.findIndex(({ name }) => name === file);
    const index = this.#firstLines[number] + line - 1;
    const end = this.#firstLines[number + 1] ?? this.#lineStarts.length - 1;
    return line >= 1 && index < end ? this.slice(this.lineSpan(index)) : undefined;
  }
}

export function shorten(text: string, length = 60): string {
  return text.length > length ? text.slice(0, length - 1).toWellFormed() + "…" : text;
}

export function join(first: Span, last: Span): Span {
  return { start: first.start, end: last.end };
}
