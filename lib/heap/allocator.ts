// What an allocator is to the rest of the toolchain. `docs/heaps.md` says how to add one.
import { ROUTINE_REGISTERS } from "../pisa/routines.ts";

const [block, size, list, length, head, wanted, t, next] = ROUTINE_REGISTERS;

/** The registers that an allocator's code may use, by the names that it writes after a `$`. */
export const HEAP = { block, size, list, length, head, wanted, t, next };

/** An object or an array that needs a block, and its words, header included. */
export interface Request {
  isArray: boolean;
  words: number;
}

/** The words of all that a program can allocate, or that a state of it can hold: ascending, and each number once. */
export interface Demand {
  objects: number[];
  arrays: number[] | "any";
}

/** A machine's memory, where the heap lies in it, and the address of each of the allocator's variables. */
export interface Memory {
  words: Int32Array;
  heap: number;
  heapWords: number;
  variables: Record<string, number>;
}

export interface Extent {
  address: number;
  size: number;
}

/** The addresses of some blocks of one size. */
export interface Chain {
  size: number;
  addresses: number[];
}

/** All that an allocator knows at one moment. The words of the heap that it does not name are in use. */
export interface Survey {
  /** The free lists, each from its head on. */
  lists: Chain[];
  /** The free words that are on no list. */
  unlisted: Extent[];
  /** What is remembered of the order of the frees apart from the lists, each from its newest entry on. */
  trails: Chain[];
  /** How many of the lists' entries are garbage: there only because of the order of the frees. */
  surplus: number;
  /** The sizes of the blocks that `malloc` could hand out now, ascending. */
  available: number[];
}

/** A heap of its own within the heap, which serves only some requests. */
export interface Part {
  offset: number;
  words: number;
  /** As in "the heap for …". */
  serves: string;
  /** A request goes to the first part that takes it. Without one, it is for an array of any length. */
  takes(request?: Request): boolean;
}

export interface Allocator {
  /** Its words of data, by label and in order, with their first values. They may depend on where the heap starts. */
  variables(heap: number): Record<string, number>;
  /** How many more words it needs. They lie just below the heap and start as zero. */
  reserved?: number;
  /** The heaps that it divides the heap into, if there are several. */
  parts?: Part[];
  /** Even, since a reference's parity tells an array from an object. */
  blockSize(request: Request): number;

  /**
   * The PISA that stands in a `new`, and backwards in a `delete`. Without a request, it is for an array of `$length`
   * words. Neither is larger than the heap. It sets `$block` to a block of zeros, and leaves all other registers as they
   * were, which is zero. If there is no room, it branches to `fault` with `$length` unchanged. It may name variables,
   * and call routines with `BRA` and `RBRA`. After its last branch, only `ADDI` may change `$block`. If `isCompact`,
   * few words matter more than few steps.
   */
  malloc(request?: Request, isCompact?: boolean): string;
  /** The body of each routine. It may name variables, but call nothing, and its numbers must fit in 16 bits. */
  routines: Record<string, string>;

  /** Does what `malloc` would in a heap where nothing has been freed. Gives nothing if there is no room. */
  place(memory: Memory, request: Request): number | undefined;
  survey(memory: Memory): Survey;
}

/** `first` is the address of the allocator's first variable. */
export function addressesOf({ variables }: Allocator, first: number): Memory["variables"] {
  return Object.fromEntries(Object.keys(variables(0)).map((name, index) => [name, first + index]));
}

/** `heapWords` is a power of two. Finding the demand takes a compilation, so ask only if it matters. */
export type Layout = (heapWords: number, demand: () => Demand) => Allocator;

/** By the names that `--allocator` takes. */
export type Layouts = Record<string, Layout>;
