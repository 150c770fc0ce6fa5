import { plural, type Problem, Refusal } from "../diagnostics/diagnostic.ts";
import { LIMITS } from "../diagnostics/limits.ts";
import { shorten, type SourceFile, type Span } from "../diagnostics/source.ts";
import { didYouMean } from "../diagnostics/suggest.ts";
import { Image } from "./image.ts";
import { INSTRUCTIONS, Op, REGISTER_COUNT } from "./instructions.ts";

export const PAL_HEADER = ";; pendulum pal file";
/** The words with this label prefix hold a program's result. */
export const RESULT_PREFIX = "l_r_";

export function isPalFile({ name, text }: SourceFile): boolean {
  return /\.pal$/i.test(name) || hasHeader(text);
}

/** Text that was copied from a page may have other kinds of spaces. */
function hasHeader(text: string): boolean {
  return text.slice(0, PAL_HEADER.length).replace(/[^\S\n]/g, " ") === PAL_HEADER;
}

export interface Assembly {
  image: Image;
  labels: Map<string, number>;
  /** Where each word is written. */
  spans: Span[];
  problems: Problem[];
}

interface Word extends Span {
  text: string;
}

export const MNEMONICS: ReadonlyMap<string, Op> = new Map([
  ...Object.entries(INSTRUCTIONS).map(([op, { mnemonic }]) => [mnemonic, Number(op)] as const),
  ["OUT", Op.SHOW],
  ["OUTPUT", Op.SHOW],
]);

/** Reads a `.pal` file whose lines end in `\n`. The image is whole only if there are no problems. */
export function readPal(text: string): Assembly {
  if (hasHeader(text)) return new Reader(text).read();
  const span = { start: 0, end: text.search(/\n|$/) };
  const problem = { code: "pal-syntax", message: `a .pal file must start with the line \`${PAL_HEADER}\``, span };
  return { image: new Image(0), labels: new Map(), spans: [], problems: [problem] };
}

class Reader {
  #labels = new Map<string, number>();
  #problems: Problem[] = [];

  constructor(private text: string) {}

  read(): Assembly {
    const spans: Span[] = [];
    let start: Word[] | undefined;
    for (let at = 0; at < this.text.length; at = this.#lineEnd(at) + 1) {
      const words = this.#words(at);
      if (words[0]?.text.endsWith(":")) this.#define(words.shift()!, spans.length);
      if (words[0]?.text.toLowerCase() === ".start") start = words;
      else if (words.length > 0) spans.push({ start: words[0].start, end: words.at(-1)!.end });
    }
    const image = new Image(spans.length);
    spans.forEach((span, address) => this.#attempt(() => this.#decode(image, address, this.#words(span.start))));
    if (start) this.#attempt(() => image.start = this.#immediate(this.#operands(start, 1)[0]));
    return { image, labels: this.#labels, spans, problems: this.#problems };
  }

  #lineEnd(at: number): number {
    const end = this.text.indexOf("\n", at);
    return end < 0 ? this.text.length : end;
  }

  /** The words from an offset to the comment or the end of the line. */
  #words(at: number): Word[] {
    const words: Word[] = [];
    const pattern = /[^\S\n]*([^\s;]+)/y;
    pattern.lastIndex = at;
    for (let match; (match = pattern.exec(this.text));) {
      words.push({ text: match[1], start: pattern.lastIndex - match[1].length, end: pattern.lastIndex });
    }
    return words;
  }

  #attempt(action: () => void): void {
    if (this.#problems.length >= LIMITS.problems) return;
    try {
      action();
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.#problems.push(error.problem);
    }
  }

  #define(word: Word, address: number): void {
    const name = word.text.slice(0, -1);
    if (name && !this.#labels.has(name)) this.#labels.set(name, address);
    else this.#attempt(() => refuse(word, name ? "defines a label for the second time" : "is a label without a name"));
  }

  #operands([mnemonic, ...words]: Word[], count: number): Word[] {
    const operands = words.some(({ text }) => text.includes(",")) ? this.#withoutCommas(words) : words;
    if (operands.length !== count) refuse(mnemonic, `takes ${plural(count, "operand")}, but has ${operands.length}`);
    return operands;
  }

  /** One comma may follow each operand. A label with a comma in its name stays whole. */
  #withoutCommas(words: Word[]): Word[] {
    const parts = words.flatMap((word) =>
      this.#labels.has(word.text.replace(/^-/, "")) ? [word] : [...word.text.matchAll(/[^,]+|,/g)]
        .map(({ 0: text, index }) => ({ text, start: word.start + index, end: word.start + index + text.length }))
    );
    const stray = parts.find(({ text }, index) => text === "," && (parts[index - 1]?.text ?? ",") === ",");
    return stray ? refuse(stray, "follows no operand") : parts.filter(({ text }) => text !== ",");
  }

  #decode(image: Image, address: number, words: Word[]): void {
    const mnemonic = words[0].text.toUpperCase();
    const op = MNEMONICS.get(mnemonic) ??
      refuse(words[0], "is not a PISA instruction", didYouMean(mnemonic, MNEMONICS.keys()));
    const kinds = INSTRUCTIONS[op].operands;
    image.op[address] = op;
    this.#operands(words, kinds.length).forEach((word, index) => {
      if (kinds[index] === "r") (index === 0 ? image.a : index === 1 ? image.b : image.c)[address] = register(word);
      else image.k[address] = this.#immediate(word) - (kinds[index] === "l" ? address : 0);
    });
  }

  #immediate(word: Word): number {
    const { text } = word;
    const label = this.#labels.get(text) ?? (text[0] === "-" ? -this.#labels.get(text.slice(1))! : NaN);
    if (!Number.isNaN(label)) return label;
    const [, sign, digits] = /^([-+]?)(0x[0-9a-f]+|0[0-7]*|[1-9][0-9]*)$/i.exec(text) ??
      refuse(word, "is neither a number nor a label of this file");
    const magnitude = /^0[0-7]/.test(digits) ? parseInt(digits, 8) : Number(digits);
    if (magnitude > 0xffffffff) refuse(word, "does not fit in 32 bits");
    return (sign === "-" ? -magnitude : magnitude) | 0;
  }
}

function register(word: Word): number {
  const number = /^\$[0-9]+$/.test(word.text) ? Number(word.text.slice(1)) : Infinity;
  return number < REGISTER_COUNT ? number : refuse(word, "is not a register", "the registers are $0 to $31");
}

function refuse(word: Word, complaint: string, hint?: string): never {
  throw new Refusal({ code: "pal-syntax", message: `\`${shorten(word.text)}\` ${complaint}`, span: word, hint });
}
