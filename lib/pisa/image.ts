import { INSTRUCTIONS, Op } from "./instructions.ts";

/** What the maker of an image vouches for, by address. Its jumps all land, and it exchanges only words that it may. */
export interface Hints {
  /**
   * Two `EXCH`s of one procedure name different words if these bits have none in common. One with no bits may change
   * what a word is. See also {@link STACK_BITS}.
   */
  contents: Int32Array;
  /** The direction in which an instruction leaves its first register zero, if any. In the other, it finds it so. */
  clears: Int8Array;
  /** The direction in which a conditional branch is never taken, except to end a jump; if there is one. */
  passes: Int8Array;
  /** Where a call lands or comes back: of the registers that the procedure names, only these bits' may not be zero. */
  occupied: Int32Array;
}

/** The contents of a procedure's own frame, and of its callers' frames. Across a call, they may be the same word. */
export const STACK_BITS = { own: 1, callers: 2 };

/** Decoded code and data words, lying from address 0. */
export class Image {
  readonly op: Uint8Array;
  /** The register operands, in the order written. */
  readonly a: Uint8Array;
  readonly b: Uint8Array;
  readonly c: Uint8Array;
  /** The immediate, the value of a `DATA` word, or a branch's distance to its target. */
  readonly k: Int32Array;
  /** The first `PC`. */
  start = 0;

  constructor(readonly size: number) {
    [this.op, this.a, this.b, this.c] = [0, 1, 2, 3].map(() => new Uint8Array(size));
    this.k = new Int32Array(size);
  }

  isInstruction(address: number): boolean {
    return address >= 0 && address < this.size && this.op[address] !== Op.DATA;
  }

  /** `EMIT` loses its register's word, and so does an instruction such as `XOR $3 $3`. */
  isReversible(address: number): boolean {
    const { operands, effect } = INSTRUCTIONS[this.op[address] as Op];
    const readsItself = [this.b, this.c].some((registers, index) =>
      operands[index + 1] === "r" && registers[address] === this.a[address]
    );
    return this.op[address] !== Op.EMIT && !(effect && readsItself);
  }

  /** A word as assembly. `name` may give a label for an address; `immediate` replaces the word's own. */
  disassemble(
    address: number,
    name: (address: number) => string = String,
    immediate = String(this.k[address]),
  ): string {
    const { mnemonic, operands } = INSTRUCTIONS[this.op[address] as Op];
    const registers = [this.a, this.b, this.c];
    const written = [...operands].map((kind, index) =>
      kind === "r" ? `$${registers[index][address]}` : kind === "l" ? name(address + this.k[address]) : immediate
    );
    return `${mnemonic.padEnd(6)} ${written.join(" ")}`.trimEnd();
  }
}
