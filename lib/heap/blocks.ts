// What several allocators have in common: sizes that are powers of two, and lists that run through free blocks.
import { Refusal } from "../diagnostics/diagnostic.ts";
import type { Demand, Extent, Memory } from "./allocator.ts";

export const SMALLEST_BLOCK = 2;
export const SMALLEST_ARRAY = 4;

export function even(words: number): number {
  return words + words % 2;
}

/** The smallest power of two that holds so many words. */
export function powerOfTwo(words: number): number {
  let size = SMALLEST_BLOCK;
  while (size < words) size *= 2;
  return size;
}

/** The powers of two from one to another. */
export function powers(least: number, most: number): number[] {
  const sizes: number[] = [];
  for (let size = least; size <= most; size *= 2) sizes.push(size);
  return sizes;
}

/** Each size once, smallest first. */
export function ascending(sizes: number[]): number[] {
  return [...new Set(sizes)].sort((a, b) => a - b);
}

/** The sizes of the arrays' blocks. A length may be known only at run time, so they are always powers of two. */
export function arraySizes(arrays: Demand["arrays"], heapWords: number): number[] {
  return arrays === "any" ? powers(SMALLEST_ARRAY, heapWords) : ascending(arrays.map(powerOfTwo));
}

export function unlessEmpty(extent: Extent): Extent[] {
  return extent.size > 0 ? [extent] : [];
}

/** A routine that doubles `$size` from 2 until it holds `$length` words, and each time adds `stride` to `$list`. */
export function fit(stride: number): string {
  return `
            XORI  $wanted ${SMALLEST_BLOCK}
            XORI  $size ${SMALLEST_BLOCK}
            SUB   $length $size
    grow:   BNE   $size $wanted again
            SUB   $length $size
            RL    $size 1
            ADDI  $list ${stride}
    again:  BGTZ  $length grow
            ADD   $length $size
            XORI  $wanted ${SMALLEST_BLOCK}`;
}

/** The blocks of the list that starts at a variable. A free block's first word links to the next. */
export function listAt({ words, heap, heapWords, variables }: Memory, head: string): number[] {
  const addresses: number[] = [];
  for (let block = words[variables[head]]; block !== 0; block = words[block]) {
    const isInHeap = block >= heap && block < heap + heapWords;
    if (!isInHeap || addresses.push(block) > heapWords / SMALLEST_BLOCK) throw corrupt();
  }
  return addresses;
}

export function corrupt(): Refusal {
  return new Refusal({
    code: "corrupt-heap",
    message: "the run left references that point at no proper object",
    hint: "run without `--unchecked` to find the statement at fault",
  });
}
