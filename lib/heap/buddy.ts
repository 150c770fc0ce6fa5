// The thesis's buddy system: a free list for each power of two. A list that is empty gets a block from the next larger
// one and halves it: the upper half is handed out, and the lower half becomes the list.
//
// Freeing must tell whether its block came from such a split. It did exactly if it is the upper half of a pair, and the
// list holds the lower half and nothing else. A pop never leaves things so, for freeing would have merged.
import type { Allocator, Chain } from "./allocator.ts";
import { fit, listAt, powerOfTwo, powers, SMALLEST_BLOCK } from "./blocks.ts";

/** A block whose size fits in an immediate is taken from its list without a call. */
const LARGEST_INLINE = 2 ** 14;

/** `$next` and `$t` are equal only if both are zero: the list ends after `$head`, and that is a lower half. */
const popOrSplit = (size: number): string => `
            ADDI  $list free_${size}
            EXCH  $block $list
    empty:  BEQ   $block $0 split
            EXCH  $head $block          ; pop
            ADDI  $block ${-size}
    buddy:  BNE   $head $block apart
            EXCH  $next $head
            ANDIX $t $head ${size}
    listed: BRA   alone
    split:  BRA   empty
            XORI  $size ${size}
            BRA   malloc
            XORI  $size ${size}
    alone:  BNE   $next $t listed
            ANDIX $t $head ${size}
            EXCH  $next $head
    apart:  BNE   $head $block buddy
            EXCH  $head $list
            ADDI  $list -free_${size}
            ADDI  $block ${size}`;

/** The same in a loop. It sets both `$block` and `$head` to a block of twice `$size`, from the lists after `$list`. */
const MALLOC = `
            XOR   $wanted $size
    search: BNE   $size $wanted larger  ; find the smallest list that has a block
            ADDI  $list 1
            RL    $size 1
            EXCH  $block $list
    larger: BEQ   $block $0 search
            BLTZ  $block fault          ; the word after the last list is -1
            EXCH  $head $block          ; pop
            SUB   $block $size
    buddy:  BNE   $head $block apart
            EXCH  $next $head
            ANDX  $t $head $size
    alone:  BEQ   $next $t halved
            ANDX  $t $head $size
            EXCH  $next $head
    apart:  BNE   $head $block buddy
            EXCH  $head $list
            ADD   $block $size
            ADDI  $list -1              ; split: the lower half becomes the list below, the upper half goes on
            RR    $size 1
            XOR   $head $block
    halved: BNE   $size $wanted alone
            XOR   $wanted $size`;

/** A block of `$size` from `$list`. */
const WHOLE = `
            ADDI  $list -1
            RR    $size 1
            BRA   malloc
            XOR   $head $block
            RL    $size 1
            ADDI  $list 1`;

export function buddy(heapWords: number): Allocator {
  const sizes = powers(SMALLEST_BLOCK, heapWords);
  return {
    variables: (heap) =>
      Object.fromEntries([...sizes.map((size) => [`free_${size}`, size < heapWords ? 0 : heap]), ["free_none", -1]]),
    blockSize: ({ words }) => powerOfTwo(words),

    malloc(request, isCompact): string {
      if (!request) return `ADDI $list free_2\nBRA fit\n${WHOLE}\nRBRA fit\nADDI $list -free_2`;
      const size = powerOfTwo(request.words);
      if (size <= LARGEST_INLINE && !isCompact) return popOrSplit(size);
      return `ADDI $list free_${size}\nXORI $size ${size}\n${WHOLE}\nXORI $size ${size}\nADDI $list -free_${size}`;
    },
    routines: { malloc: MALLOC, fit: fit(1) },

    place({ words, variables: { free_2: lists } }, request): number | undefined {
      const wanted = sizes.indexOf(powerOfTwo(request.words));
      let list = wanted;
      while (list in sizes && words[lists + list] === 0) list++;
      if (!(list in sizes)) return undefined;
      let block = words[lists + list];
      for (words[lists + list] = 0; list > wanted; block += sizes[list]) words[lists + --list] = block;
      return block;
    },
    survey(memory) {
      const lists = sizes.map((size) => ({ size, addresses: listAt(memory, `free_${size}`) }));
      const available = sizes.slice(0, lists.findLastIndex(({ addresses }) => addresses.length > 0) + 1);
      return { lists, unlisted: [], trails: [], surplus: missedMerges(lists), available };
    },
  };
}

/** How many entries fewer the lists would have if all free buddies merged. */
function missedMerges(lists: Chain[]): number {
  let [count, merged] = [0, new Int32Array()];
  for (const { size, addresses } of lists) {
    const free = Int32Array.from([...merged, ...addresses]).sort();
    merged = free.filter((address, at) => !(address & size) && free[at + 1] === address + size);
    count += merged.length;
  }
  return count;
}
