// The one buffer that both tiers work on: a header, the machine's words, and the tables of translated code.
import { grouped, Refusal } from "../diagnostics/diagnostic.ts";
import { REGISTER_COUNT } from "../pisa/instructions.ts";

/** The first words of the buffer: the registers, then these. */
export const Header = {
  /** `BR`, while translated code passes a jump on. */
  branch: REGISTER_COUNT,
  /** A bit for each register that may not be zero, when translated code without hints passes a jump on. */
  nonZero: REGISTER_COUNT + 1,
  fuel: REGISTER_COUNT + 2,
  limit: REGISTER_COUNT + 3,
  /** The bytes of the log that are filled. */
  logged: REGISTER_COUNT + 4,
  size: 64,
} as const;

/** One range check covers this many words, so a machine has as many to spare at its end. */
export const ADDRESS_SLACK = 64;
/** The words that translated code may log between two returns to JavaScript. */
const LOG_WORDS = 2 ** 23;

const WASM_PAGE_WORDS = 2 ** 14;
/** Stores are noted in pages of 2^10 words. */
export const PAGE_BITS = 10;

export class Memory {
  /** Everything below is an index into these. */
  cells: Int32Array;
  /** Absent until {@link Memory.shareWithWasm}, and where WebAssembly is missing or has no room. */
  wasm?: WebAssembly.Memory;
  /** Where address 0 is. */
  readonly origin: number;
  /** A byte for each word of the image, and one more, which is 0 unless the word is an instruction. */
  readonly opcodes: number;
  /** A word for each position in the image: the translated code that starts there, or 0. */
  readonly entries: number;
  readonly log: number;
  /** The pages that the interpreter has stored into. Only those are copied by a late move. */
  readonly dirty: Uint8Array;

  /** Has the addresses from `-below` to `size - 1`. */
  constructor(below: number, size: number, imageSize: number, use: "plain" | "wasm" | "brief") {
    this.origin = Header.size + below;
    this.opcodes = this.origin + size;
    this.entries = this.opcodes + (imageSize >> 2) + 1;
    this.log = this.entries + 4 * imageSize;
    this.dirty = new Uint8Array((this.opcodes >> PAGE_BITS) + 1);
    this.wasm = use === "wasm" ? this.#reserve() : undefined;
    this.cells = new Int32Array(this.wasm?.buffer ?? plainBuffer(this.opcodes, use === "brief"));
  }

  /** Moves into a WebAssembly memory, if there is one to be had. Views of the old cells go stale. */
  shareWithWasm(): void {
    if (this.wasm || !(this.wasm = this.#reserve())) return;
    const { cells, dirty } = this;
    this.cells = new Int32Array(this.wasm.buffer);
    for (let page = 0; page >= 0; page = dirty.indexOf(1, page + 1)) {
      this.cells.set(cells.subarray(page << PAGE_BITS, page + 1 << PAGE_BITS), page << PAGE_BITS);
    }
  }

  #reserve(): WebAssembly.Memory | undefined {
    const pages = Math.ceil((this.log + LOG_WORDS) / WASM_PAGE_WORDS);
    try {
      return new WebAssembly.Memory({ initial: pages, maximum: pages });
    } catch {
      return undefined;
    }
  }
}

/**
 * V8 answers a large buffer, touched or not, with a full collection, which takes a big host longer than a brief run
 * takes. It does not count a shared buffer.
 */
function plainBuffer(words: number, isBrief: boolean): ArrayBufferLike {
  try {
    return new (isBrief && typeof SharedArrayBuffer === "function" ? SharedArrayBuffer : ArrayBuffer)(words * 4);
  } catch {
    const message = `this computer has no room for a machine of ${grouped(words)} words`;
    throw new Refusal({ code: "out-of-memory", message, hint: "lower `--heap` and `--stack`" });
  }
}
