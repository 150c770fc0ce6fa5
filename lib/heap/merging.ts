// A buddy system whose free buddies always merge. `merging-code.ts` has its PISA.
//
// The free space is a tree that depends only on which blocks are in use. Each block, at any level, has a node: a word
// with a bit for each size of whole free block within it, XOR its own size, so that a tree of zeros is all free. The
// node lies one heap's size below the middle of its block.
//
// What merging would forget, the order of the frees, goes on a trail for each size. An entry is a node and the number of
// times that it repeats. The entry at the bottom stays zero.
import type { Allocator, Chain, Extent, Memory } from "./allocator.ts";
import { corrupt, fit, powerOfTwo, powers, SMALLEST_BLOCK } from "./blocks.ts";
import { ENTRY_WORDS, MALLOC, routinesFor, SAVED } from "./merging-code.ts";

/** Millions for small blocks, whatever the heap's size; but the largest heap and stack must still fit in the memory. */
function roomOnTrail(size: number, heapWords: number): number {
  const words = heapWords < 2 ** 25 ? 2 ** 24 : 2 ** 25;
  return Math.max(words / Math.max(size, 4), 2 ** 17);
}

export function merging(heapWords: number, _demand: unknown, entries = roomOnTrail): Allocator {
  const sizes = powers(SMALLEST_BLOCK, heapWords);
  /** How far below the heap each trail starts. */
  const depths = new Map<number, number>();
  let reserved = heapWords;
  for (const size of sizes) depths.set(size, reserved += (entries(size, heapWords) + 1) * ENTRY_WORDS);

  const nodeOf = (address: number, size: number): number => address + size / 2 - heapWords;
  const sizesIn = ({ words }: Memory, address: number, size: number): number => words[nodeOf(address, size)] ^ size;

  function trailOf({ words, heap, variables }: Memory, size: number): Chain {
    const addresses: number[] = [];
    for (let at = words[variables[`trail_${size}`]]; at > heap - depths.get(size)!; at -= ENTRY_WORDS) {
      if (at >= heap || words[at + 1] < 0) throw corrupt();
      for (let times = words[at + 1]; times >= 0; times--) addresses.push(words[at] - nodeOf(0, size));
    }
    return { size, addresses };
  }

  return {
    variables: (heap) =>
      Object.fromEntries([
        ["root", nodeOf(heap, heapWords)],
        ...SAVED.map((name) => [name, 0]),
        ...[...depths].flatMap(([size, depth]) => [
          [`trail_${size}`, heap - depth],
          [`full_${size}`, heap - depth + (entries(size, heapWords) + 1) * ENTRY_WORDS + 1],
        ]),
      ]),
    reserved,
    blockSize: ({ words }) => powerOfTwo(words),

    malloc(request): string {
      const size = request ? powerOfTwo(request.words) : SMALLEST_BLOCK;
      const [before, after] = request ? [`XORI $size ${size}`, `XORI $size ${size}`] : ["BRA fit", "RBRA fit"];
      return `ADDI $list trail_${size}\n${before}\n${MALLOC}\n${after}\nADDI $list -trail_${size}`;
    },
    routines: { ...routinesFor(heapWords), fit: fit(2) },

    place(memory, request): number | undefined {
      const wanted = powerOfTwo(request.words);
      const enough = wanted > heapWords ? 0 : sizesIn(memory, memory.heap, heapWords) & -wanted;
      if (enough === 0) return undefined;
      const best = enough & -enough;
      let block = memory.heap;
      for (let size = heapWords / 2; size >= best; size /= 2) if (!(sizesIn(memory, block, size) & best)) block += size;
      memory.words[nodeOf(block, wanted)] = wanted;
      for (let half = wanted, size = 2 * half; size <= heapWords; half = size, size *= 2) {
        const start = block & -size;
        memory.words[nodeOf(start, size)] = (sizesIn(memory, start, half) | sizesIn(memory, start + half, half)) ^ size;
      }
      return block;
    },
    survey(memory) {
      const unlisted: Extent[] = [];
      const visit = (address: number, size: number): void => {
        const within = sizesIn(memory, address, size);
        if (within === size) unlisted.push({ address, size });
        else if (within !== 0 && size > SMALLEST_BLOCK) {
          for (const at of [0, size / 2]) {
            visit(address + at, size / 2);
          }
        }
      };
      visit(memory.heap, heapWords);
      const available = sizes.filter((size) => size <= sizesIn(memory, memory.heap, heapWords));
      return { lists: [], unlisted, trails: sizes.map((size) => trailOf(memory, size)), surplus: 0, available };
    },
  };
}
