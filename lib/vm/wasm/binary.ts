// The parts of WebAssembly's binary format that the translator writes.

// deno-fmt-ignore
export const Wasm = {
  unreachable: 0x00, nop: 0x01, block: 0x02, loop: 0x03, if: 0x04, end: 0x0b, br: 0x0c, brIf: 0x0d, brTable: 0x0e,
  return: 0x0f, call: 0x10, callIndirect: 0x11, drop: 0x1a, select: 0x1b, get: 0x20, set: 0x21, tee: 0x22,
  load: 0x28, loadByte: 0x2d, store: 0x36, const: 0x41,
  eqz: 0x45, eq: 0x46, ne: 0x47, lt: 0x48, ltUnsigned: 0x49, clz: 0x67, popcnt: 0x69,
  add: 0x6a, sub: 0x6b, mul: 0x6c, div: 0x6d, and: 0x71, or: 0x72, xor: 0x73,
  shl: 0x74, shr: 0x75, shrUnsigned: 0x76, rotl: 0x77,
  noResult: 0x40, i32: 0x7f,
} as const;

export class Bytes {
  readonly bytes: number[] = [];
  /** The offsets of the `br_if`s and `if`s that are seldom taken. */
  readonly unlikely: number[] = [];

  op(byte: number): this {
    this.bytes.push(byte);
    return this;
  }

  append(bytes: number[], from = 0, to: number = bytes.length): this {
    for (let at = from; at < to; at++) this.bytes.push(bytes[at]);
    return this;
  }

  unsigned(value: number): this {
    for (; value > 0x7f; value >>>= 7) this.bytes.push(value & 0x7f | 0x80);
    this.bytes.push(value);
    return this;
  }

  /** An instruction with one unsigned operand. */
  with(opcode: number, operand: number): this {
    this.bytes.push(opcode);
    return this.unsigned(operand);
  }

  /** A `br_if` or an `if` whose condition is seldom true. */
  seldom(opcode: number, operand: number): this {
    this.unlikely.push(this.bytes.length);
    return this.with(opcode, operand);
  }

  constant(value: number): this {
    const { bytes } = this;
    bytes.push(Wasm.const);
    for (; value < -0x40 || value >= 0x40; value >>= 7) bytes.push(value & 0x7f | 0x80);
    bytes.push(value & 0x7f);
    return this;
  }

  /** A load or store of a word, at so many words past the address on the stack. */
  access(opcode: number, words: number): this {
    this.bytes.push(opcode, 2);
    return this.unsigned(words * 4);
  }

  /** Pushes the word at a fixed index. */
  read(index: number): this {
    return this.constant(0).access(Wasm.load, index);
  }

  sized(contents: Bytes): this {
    return this.unsigned(contents.bytes.length).append(contents.bytes);
  }

  name(text: string): this {
    return this.unsigned(text.length).append([...text].map((character) => character.charCodeAt(0)));
  }

  list<Item>(items: Item[], write: (item: Item, index: number) => void): this {
    this.unsigned(items.length);
    items.forEach(write);
    return this;
  }
}

const Section = { custom: 0, type: 1, import: 2, function: 3, export: 7, code: 10 } as const;

/**
 * A module that imports `machine.memory`, of so many pages, and `machine.table`, and exports `run`: a function from
 * three i32s to one or two. Type 0 is that with two.
 */
export function moduleOf(body: Bytes, pages: number, results: 1 | 2): Uint8Array<ArrayBuffer> {
  const module = new Bytes().append([0, 0x61, 0x73, 0x6d, 1, 0, 0, 0]);
  const section = (id: number, contents: Bytes): Bytes => module.op(id).sized(contents);
  const { i32 } = Wasm;
  section(Section.type, new Bytes().append([2, 0x60, 3, i32, i32, i32, 2, i32, i32, 0x60, 3, i32, i32, i32, 1, i32]));
  const imports = new Bytes().op(2).name("machine").name("memory").append([2, 1]).unsigned(pages).unsigned(pages);
  section(Section.import, imports.name("machine").name("table").append([1, 0x70, 0, 0]));
  section(Section.function, new Bytes().append([1, 2 - results]));
  section(Section.export, new Bytes().op(1).name("run").append([0, 0]));
  const hints = new Bytes().name("metadata.code.branch_hint").append([1, 0]);
  section(Section.custom, hints.list(body.unlikely, (offset) => hints.unsigned(offset).op(1).op(0)));
  const size = new Bytes().op(1).unsigned(body.bytes.length);
  module.op(Section.code).unsigned(size.bytes.length + body.bytes.length).append(size.bytes);
  const bytes = new Uint8Array(module.bytes.length + body.bytes.length);
  bytes.set(module.bytes);
  bytes.set(body.bytes, module.bytes.length);
  return bytes;
}
