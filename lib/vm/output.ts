import { OutputType } from "../pisa/instructions.ts";

/** Turns the words that `SHOW` sends into text. */
export class Output {
  write: (text: string) => void = () => {};
  /** Set for a trip that ends where it began, which must leave an unfinished item as it is. */
  isMuted = false;
  /** The words of an unfinished item, as they arrived, and the direction in which its first did. */
  #pending: number[] = [];
  #dir = 1;
  #isRetracting = false;

  show(word: number, dir: number): void {
    if (this.isMuted) return;
    const pending = this.#pending;
    if (this.#isRetracting) {
      pending.pop();
      this.#isRetracting = pending.length > 0;
      return;
    }
    if (pending.push(word) === 1) this.#dir = dir;
    const endsText = word >>> 24 === 0;
    if (this.#dir < 0) {
      if (pending.length > 1 && endsText) this.flush();
    } else if (pending.length === 1) {
      if (word === OutputType.newline) this.flush();
    } else if (endsText || kindOf(pending[0]) !== OutputType.string) this.flush();
  }

  emit(word: number): void {
    if (this.isMuted) return;
    this.write(`${word < 0 ? "-" + String(-word).padStart(7, "0") : String(word).padStart(8, "0")}\n`);
  }

  /** When time turns around inside an item, its words come again, and are taken back. */
  turn(): void {
    if (this.isMuted) return;
    this.#isRetracting = this.#pending.length > 0 && !this.#isRetracting;
  }

  /** Prints the pending item, finished or not. */
  flush(): void {
    const values = this.#dir < 0 ? this.#pending.reverse() : this.#pending;
    const type = values.shift()!;
    this.#pending = [];
    if (type === OutputType.newline) this.write("\n");
    else if (values.length > 0) this.write(this.#text(type, values));
  }

  #text(type: number, values: number[]): string {
    const [value] = values;
    switch (kindOf(type)) {
      case OutputType.signed:
        return type & OutputType.hexadecimal
          ? (value >>> 0).toString(16)
          : String(type & OutputType.unsigned ? value >>> 0 : value);
      case OutputType.float:
        return new Float32Array(Int32Array.of(value).buffer)[0].toFixed(6);
      case OutputType.string:
        return decodeText(values);
      default:
        return `unknown type: ${(value >>> 0).toString(16)}\n`;
    }
  }
}

function decodeText(words: number[]): string {
  const bytes: number[] = [];
  for (let word of words) for (; word & 0xff; word >>>= 8) bytes.push(word & 0xff);
  // A little ASCII needs no decoder, and calling one takes longer than all the rest of a `print`.
  if (bytes.length < 256 && bytes.every((byte) => byte < 0x80)) return String.fromCharCode(...bytes);
  return new TextDecoder("utf-8", { ignoreBOM: true }).decode(new Uint8Array(bytes));
}

/** The low byte of a type only picks a format. */
function kindOf(type: number): number {
  return type & 0xff00;
}
