// The thesis's Shared Heap with Record Size-Specific Free Lists: blocks of several sizes under one top.
//
// The rule of `one-size.ts` fails here, since another size can lower the top onto a listed block. Call a list a run if
// its head lies just under the top and each further block just under the one before; an empty list is one. `malloc`
// raises the top if its list is a run, and otherwise pops. So freeing lowers the top if the block is the topmost and the
// list is a run beneath it, and otherwise pushes. Each list counts its gaps, so that neither has to walk it.
import type { Allocator, Demand, Request } from "./allocator.ts";
import { arraySizes, ascending, even, fit, listAt, powerOfTwo, unlessEmpty } from "./blocks.ts";

/** Sets `$block` to a block of `$size` from the list at `$list`. `$next` counts the gaps, and `$t` is the top. */
const MALLOC = `
            EXCH  $head $list
            ADDI  $list 1
            EXCH  $next $list
            ADDI  $wanted heap_top
            EXCH  $t $wanted
            SUB   $t $size
    a1:     BEQ   $head $0 a2           ; count a gap between the top and the list
    b1:     BEQ   $head $t b2
            ADDI  $next 1
    b2:     BEQ   $head $t b1
    a2:     BEQ   $head $0 a1
    run:    BNE   $next $0 pop
            ADDI  $wanted 1             ; raise the top, if there is room above it
            EXCH  $block $wanted
            SUB   $block $size
            BLTZ  $block fault
            EXCH  $block $wanted
            ADDI  $wanted -1
            ADD   $t $size
            XOR   $block $t
    raised: BRA   taken
    pop:    BRA   run
    c1:     BEQ   $head $t c2
            ADDI  $next -1
    c2:     BEQ   $head $t c1
            XOR   $block $head
            XOR   $head $block
            EXCH  $head $block
            ADD   $t $next              ; the sum is the block only if that is the topmost, and there are no gaps
    taken:  BEQ   $t $block raised
            SUB   $t $next
            ADD   $t $size
    d1:     BEQ   $head $0 d2           ; a gap between the block and the list no longer counts
            ADD   $head $size
    e1:     BEQ   $head $block e2
            ADDI  $next -1
    e2:     BEQ   $head $block e1
            SUB   $head $size
    d2:     BEQ   $head $0 d1
            EXCH  $t $wanted
            ADDI  $wanted -heap_top
            EXCH  $next $list
            ADDI  $list -1
            EXCH  $head $list`;

export function shared(heapWords: number, demand: () => Demand): Allocator {
  const { objects, arrays } = demand();
  return severalSizes(arraySizes(arrays, heapWords), objects.map(even), 0, heapWords);
}

/** A heap of `words` words, `offset` into the whole, with a list for each size of array and of object. */
export function severalSizes(arrays: number[], objects: number[], offset: number, words: number): Allocator {
  // The arrays' lists come first, since `fit` steps through them.
  const sizes = [...new Set([...arrays, ...objects])];
  const blockSize = ({ isArray, words }: Request): number => isArray ? powerOfTwo(words) : even(words);
  return {
    variables: (heap) => ({
      heap_top: heap + offset,
      heap_room: words,
      ...Object.fromEntries(sizes.flatMap((size) => [[`free_${size}`, 0], [`gaps_${size}`, 0]])),
    }),
    blockSize,

    malloc(request): string {
      const size = request && blockSize(request);
      const [before, after] = size
        ? [`ADDI $list free_${size}\nXORI $size ${size}`, `XORI $size ${size}\nADDI $list -free_${size}`]
        // The top and the room stand where the list of two words would.
        : ["ADDI $list heap_top\nBRA fit", "RBRA fit\nADDI $list -heap_top"];
      return `${before}\nBRA malloc\n${after}`;
    },
    routines: { malloc: MALLOC, fit: fit(2) },

    place({ words, variables }, request): number | undefined {
      const size = blockSize(request);
      if (size > words[variables.heap_room]) return undefined;
      words[variables.heap_room] -= size;
      return (words[variables.heap_top] += size) - size;
    },
    survey(memory) {
      const [top, room] = [memory.words[memory.variables.heap_top], memory.words[memory.variables.heap_room]];
      const lists = ascending(sizes).map((size) => ({ size, addresses: listAt(memory, `free_${size}`) }));
      const available = lists
        .filter(({ size, addresses }) => size <= room || addresses.some((block, at) => block !== top - (at + 1) * size))
        .map(({ size }) => size);
      const surplus = lists.reduce((sum, { addresses }) => sum + addresses.length, 0);
      return { lists, unlisted: unlessEmpty({ address: top, size: room }), trails: [], surplus, available };
    },
  };
}
