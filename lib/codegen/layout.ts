// Where things are: the registers' roles, the words of an object, and the map of memory.
import type { HeapType } from "../check/types.ts";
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
} as const;

/** The receiver and the first arguments. */
export const PARAMETER_REGISTERS = [14, 15, 16, 17, 18, 19, 20];
/** In the order in which temporaries take them. Locals start from the other end of those that are no parameters. */
export const TEMPORARY_REGISTERS = [21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31, ...PARAMETER_REGISTERS.toReversed()];
export const LOCAL_REGISTERS = [31, 30, 29, 28, 27, 26, 25];

/** The stack slot in which a method that calls others keeps its link. */
export const LINK_SLOT = 0;

/** The words of an object or array, counted from the address that a reference holds. */
export const Word = { type: 0, count: 1, firstField: 2, length: 2, firstCell: 3 } as const;

export const SMALLEST_BLOCK = 2;

export function wordsOf(type: HeapType, length = 0): number {
  return type.kind === "class" ? Word.firstField + type.fieldCount : Word.firstCell + length;
}

/** The size of the block that holds so many words: the next power of two. */
export function blockSize(words: number): number {
  let size = SMALLEST_BLOCK;
  while (size < words) size *= 2;
  return size;
}

/** The position of a block size's list among the free lists. */
export function sizeClass(size: number): number {
  return Math.log2(size / SMALLEST_BLOCK);
}

export const DEFAULT_HEAP = 2 ** 25;
export const DEFAULT_STACK = 2 ** 23;

/** Addresses in a compiled program: code, then data, then the stack, then the heap. */
export interface MemoryMap {
  mainObject: number;
  /** The head of each free list, smallest blocks first. */
  freeLists: number;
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
