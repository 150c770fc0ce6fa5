// Where things are: the registers' roles, the words of an object, and the map of memory.
import type { HeapType } from "../check/types.ts";
import type { Request } from "../heap/allocator.ts";
import { ROUTINE_LINK } from "../pisa/routines.ts";

export const Register = {
  zero: 0,
  /** The first word of the current frame. The stack grows upwards. */
  stack: 1,
  /** The distance from a method's entry to its call. */
  link: 2,
  /** The words of stack that are left. */
  room: 3,
  /** 1 while running backwards, in programs that use `show`. */
  reversed: 4,
  /** Free outside the runtime's routines, for building constants of more than 16 bits. */
  wide: ROUTINE_LINK,
  /** Two that no routine takes an operand in, for a word that is cleared again within a few instructions. */
  scratch: 13,
  otherScratch: 12,
} as const;

/** The receiver and the first arguments. */
export const PARAMETER_REGISTERS = [14, 15, 16, 17, 18, 19, 20];
/** In the order in which temporaries take them. Locals start from the other end of those that are no parameters. */
export const TEMPORARY_REGISTERS = [21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31, ...PARAMETER_REGISTERS.toReversed()];
/** The routines' registers, which temporaries may overflow into while no routine is called. */
export const SPARE_REGISTERS = [11, 10, 9, 8, 7, 6];
export const LOCAL_REGISTERS = [31, 30, 29, 28, 27, 26, 25];
/** Where an argument waits for its register. It leaves the first temporaries to the code that computes it. */
export const WAITING_REGISTERS = [24, 23];

/** The stack slot in which a method that calls others keeps its link. */
export const LINK_SLOT = 0;

/**
 * A block starts with a header, and a reference points just past it, so that `a[i]` is at `a + i`:
 *
 *     object:   type          count | fields
 *     array:    type  length  count | cells
 */
export const HEADER_WORDS = { class: 2, array: 3 } as const;

/** Where a header's words are, counted from a reference. A running program never looks at an array's type. */
export const Word = { class: -HEADER_WORDS.class, length: -2, count: -1 } as const;

/** The block that a reference points into. Blocks start at even addresses, so only an array's reference is odd. */
export function blockOf(reference: number): number {
  return reference - HEADER_WORDS[reference & 1 ? "array" : "class"];
}

export function wordsOf(type: HeapType, length = 0): number {
  return HEADER_WORDS[type.kind] + (type.kind === "class" ? type.fieldCount : length);
}

export function requestFor(type: HeapType, length = 0): Request {
  return { isArray: type.kind === "array", words: wordsOf(type, length) };
}

export const DEFAULT_HEAP = 2 ** 25;
export const DEFAULT_STACK = 2 ** 23;

/** Addresses in a compiled program: code, then data, then the stack, then what the allocator reserves, then the heap. */
export interface MemoryMap {
  mainObject: number;
  /** The allocator's words of data. */
  variables: number;
  stack: number;
  heap: number;
  heapWords: number;
}

/**
 * The heap lies at a multiple of its size, so that one bit of a block's address tells which half of its pair it is.
 * That multiple is not 1, or the whole heap would look like the upper half of a pair whose lower half is nil.
 */
export function heapAddress(stackEnd: number, heapWords: number): number {
  return Math.max(2, Math.ceil(stackEnd / heapWords)) * heapWords;
}
