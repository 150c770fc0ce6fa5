import { OutputType } from "../pisa/instructions.ts";

/** Turns the words that `SHOW` sends into text. It is gathered as UTF-8, since a string for each item would be slow. */
export class Output {
  write: (text: string) => void = () => {};
  /** Set for a trip that ends where it began, which must leave an unfinished item as it is. */
  isMuted = false;
  /** The words of an unfinished item, as they arrived, and the direction in which its first did. */
  #pending: number[] = [];
  #count = 0;
  #dir = 1;
  #isRetracting = false;
  #bytes = new Uint8Array(256);
  #length = 0;

  show(word: number, dir: number): void {
    if (this.isMuted) return;
    if (this.#isRetracting) {
      this.#isRetracting = --this.#count > 0;
      return;
    }
    this.#pending[this.#count++] = word;
    const isFirst = this.#count === 1;
    const endsText = word >>> 24 === 0;
    if (isFirst) this.#dir = dir;
    if (this.#dir < 0) {
      if (!isFirst && endsText) this.#endItem();
    } else if (isFirst) {
      if (word === OutputType.newline) this.#endItem();
    } else if (endsText || kindOf(this.#pending[0]) !== OutputType.string) this.#endItem();
  }

  emit(word: number): void {
    if (this.isMuted) return;
    this.#addAscii(`${word < 0 ? "-" + String(-word).padStart(7, "0") : String(word).padStart(8, "0")}\n`);
  }

  /** When time turns around inside an item, its words come again, and are taken back. */
  turn(): void {
    if (this.isMuted) return;
    this.#isRetracting = this.#count > 0 && !this.#isRetracting;
  }

  /** Prints the pending item, finished or not. */
  flush(): void {
    if (this.#count > 0) this.#endItem();
    this.release();
  }

  /** Writes the items that are finished. */
  release(): void {
    if (this.#length === 0) return;
    const bytes = this.#bytes.subarray(0, this.#length);
    this.#length = 0;
    // A little ASCII needs no decoder, and calling one takes longer than all the rest of a `print`.
    if (bytes.length < 256 && bytes.every((byte) => byte < 0x80)) this.write(String.fromCharCode(...bytes));
    else this.write(new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes));
  }

  #endItem(): void {
    const count = this.#count;
    const words = this.#dir < 0 ? this.#pending.slice(0, count).reverse() : this.#pending;
    const type = words[0];
    this.#count = 0;
    if (type === OutputType.newline) this.#addAscii("\n");
    else if (count === 1) return;
    else if (kindOf(type) === OutputType.string) this.#addText(words, count);
    else if (type === OutputType.signed) this.#addDecimal(words[1]);
    else this.#addAscii(textOf(type, words[1]));
  }

  #addText(words: number[], count: number): void {
    const bytes = this.#room(4 * count);
    let at = this.#length;
    for (let index = 1; index < count; index++) {
      for (let word = words[index]; word & 0xff; word >>>= 8) bytes[at++] = word;
    }
    this.#length = at;
    // A character that is cut short must not go on into the next item.
    if (at > 0 && bytes[at - 1] >= 0x80 && !endsWithWholeCharacter(bytes, at)) this.release();
  }

  #addDecimal(value: number): void {
    const bytes = this.#room(11);
    if (value < 0) bytes[this.#length++] = 0x2d;
    let rest = Math.abs(value) >>> 0;
    let at = this.#length;
    for (let power = 10; power <= rest; power *= 10) at++;
    this.#length = at + 1;
    do bytes[at--] = 0x30 + rest % 10; while ((rest = rest / 10 >>> 0) > 0);
  }

  #addAscii(text: string): void {
    const bytes = this.#room(text.length);
    for (let index = 0; index < text.length; index++) bytes[this.#length++] = text.charCodeAt(index);
  }

  #room(more: number): Uint8Array {
    if (this.#length + more <= this.#bytes.length) return this.#bytes;
    const larger = new Uint8Array(2 * (this.#length + more));
    larger.set(this.#bytes);
    return this.#bytes = larger;
  }
}

function endsWithWholeCharacter(bytes: Uint8Array, end: number): boolean {
  let start = end - 1;
  while (start > 0 && start > end - 4 && bytes[start] >> 6 === 2) start--;
  return Math.clz32(~bytes[start] << 24) === end - start;
}

function textOf(type: number, value: number): string {
  switch (kindOf(type)) {
    case OutputType.signed:
      return type & OutputType.hexadecimal
        ? (value >>> 0).toString(16)
        : String(type & OutputType.unsigned ? value >>> 0 : value);
    case OutputType.float:
      return new Float32Array(Int32Array.of(value).buffer)[0].toFixed(6);
    default:
      return `unknown type: ${(value >>> 0).toString(16)}\n`;
  }
}

/** The low byte of a type only picks a format. */
function kindOf(type: number): number {
  return type & 0xff00;
}
