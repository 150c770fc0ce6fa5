// The parts of WebAssembly's binary format that the translator writes.

// deno-fmt-ignore
export const Wasm = {
  unreachable: 0x00, block: 0x02, loop: 0x03, if: 0x04, end: 0x0b, br: 0x0c, brIf: 0x0d, brTable: 0x0e, return: 0x0f,
  drop: 0x1a, select: 0x1b, get: 0x20, set: 0x21, tee: 0x22, load: 0x28, loadByte: 0x2d, store: 0x36, const: 0x41,
  eqz: 0x45, eq: 0x46, ne: 0x47, lt: 0x48, ltUnsigned: 0x49, le: 0x4c, clz: 0x67, popcnt: 0x69,
  add: 0x6a, sub: 0x6b, mul: 0x6c, div: 0x6d, rem: 0x6f, and: 0x71, or: 0x72, xor: 0x73,
  shl: 0x74, shr: 0x75, shrUnsigned: 0x76, rotl: 0x77,
  loadFloat: 0x2b, storeFloat: 0x39, addFloat: 0xa0, toFloat: 0xb7,
  noResult: 0x40, i32: 0x7f,
} as const;

export class Bytes {
  readonly bytes: number[] = [];
  /** The offsets of the `br_if`s that are seldom taken. */
  readonly unlikely: number[] = [];

  op(...bytes: number[]): this {
    this.bytes.push(...bytes);
    return this;
  }

  append(bytes: number[], from = 0, to: number = bytes.length): this {
    for (let at = from; at < to; at++) this.bytes.push(bytes[at]);
    return this;
  }

  unsigned(value: number): this {
    for (; value > 0x7f; value >>>= 7) this.bytes.push(value & 0x7f | 0x80);
    return this.op(value);
  }

  /** An instruction with one unsigned operand. */
  with(opcode: number, operand: number): this {
    return this.op(opcode).unsigned(operand);
  }

  constant(value: number): this {
    this.op(Wasm.const);
    for (; value < -0x40 || value >= 0x40; value >>= 7) this.bytes.push(value & 0x7f | 0x80);
    return this.op(value & 0x7f);
  }

  /** A load or store of a word, at so many words past the address on the stack. */
  access(opcode: number, words: number): this {
    return this.op(opcode, 2).unsigned(words * 4);
  }

  sized(contents: Bytes): this {
    return this.unsigned(contents.bytes.length).append(contents.bytes);
  }

  name(text: string): this {
    return this.unsigned(text.length).op(...[...text].map((character) => character.charCodeAt(0)));
  }

  list<Item>(items: Item[], write: (item: Item, index: number) => void): this {
    this.unsigned(items.length);
    items.forEach(write);
    return this;
  }
}

const Section = { custom: 0, type: 1, import: 2, function: 3, export: 7, code: 10 } as const;

/** A module that imports `machine.memory`, and exports each body by its index as a function of three i32s to one. */
export function moduleOf(bodies: Bytes[]): Uint8Array<ArrayBuffer> {
  const module = new Bytes().op(0, 0x61, 0x73, 0x6d, 1, 0, 0, 0);
  const section = (id: number, write: (contents: Bytes) => void): void => {
    const contents = new Bytes();
    write(contents);
    module.op(id).sized(contents);
  };
  const { i32 } = Wasm;
  section(Section.type, (out) => out.op(1, 0x60, 3, i32, i32, i32, 1, i32));
  section(Section.import, (out) => out.op(1).name("machine").name("memory").op(2, 0, 0));
  section(Section.function, (out) => out.list(bodies, () => out.op(0)));
  section(Section.export, (out) => out.list(bodies, (_, index) => out.name(String(index)).with(0, index)));
  section(Section.custom, (out) =>
    out.name("metadata.code.branch_hint").list(bodies, ({ unlikely }, index) => {
      out.unsigned(index).list(unlikely, (offset) => out.unsigned(offset).op(1, 0));
    }));
  section(Section.code, (out) => out.list(bodies, (body) => out.sized(body)));
  return Uint8Array.from(module.bytes);
}
