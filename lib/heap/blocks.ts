// What several allocators have in common: sizes that are powers of two, and lists that run through free blocks.
import { Refusal } from "../diagnostics/diagnostic.ts";
import type { Memory } from "./allocator.ts";

export const SMALLEST_BLOCK = 2;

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

/** The blocks of the list whose head is at an address. A free block's first word links to the next. */
export function listAt({ words, heap }: Memory, head: number, heapWords: number): number[] {
  const addresses: number[] = [];
  for (let block = words[head]; block !== 0; block = words[block]) {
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
