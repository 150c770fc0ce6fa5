// A heap of one block size: a list and a top. `malloc` pops the list, or raises the top if the list is empty. So freeing
// lowers the top if the list is empty and the block is the topmost, and otherwise pushes it.
import type { Allocator } from "./allocator.ts";
import { listAt, unlessEmpty } from "./blocks.ts";

/** Each such heap has so many variables: its list, its topmost block, and the last block that it has room for. */
export const VARIABLES = 3;

/** Takes a block from the heap whose variables start at `$list`. `grow` adds the size to `$t`. */
export const popOrRaise = (grow: string): string => `
            EXCH  $block $list
    empty:  BEQ   $block $0 raise
            EXCH  $head $block          ; pop
    more:   BNE   $head $0 kept
            ADDI  $list 1
            EXCH  $t $list
    popped: BRA   raised
    raise:  BRA   empty
            ADDI  $list 1
            EXCH  $t $list
            ADDI  $list 1
            EXCH  $next $list
            BEQ   $t $next fault
            EXCH  $next $list
            ADDI  $list -1
            ${grow}
            XOR   $block $t
    raised: BNE   $block $t popped
            EXCH  $t $list
            ADDI  $list -1
    kept:   BNE   $head $0 more
            EXCH  $head $list`;

/** A heap of `words` words, `offset` into the whole, whose blocks all have one size. */
export function oneSize(size: number, offset: number, words: number): Allocator {
  const [list, topmost, last] = ["pool", "topmost", "last"].map((name) => `${name}_${size}`);
  return {
    variables: (heap) => ({
      [list]: 0,
      [topmost]: heap + offset - size,
      [last]: heap + offset + words - words % size - size,
    }),
    blockSize: () => size,
    malloc: () => `ADDI $list ${list}\n${popOrRaise(`ADDI $t ${size}`)}\nADDI $list -${list}`,
    routines: {},

    place: ({ words, variables }) =>
      words[variables[topmost]] === words[variables[last]] ? undefined : words[variables[topmost]] += size,
    survey(memory) {
      const addresses = listAt(memory, list);
      const top = memory.words[memory.variables[topmost]] + size;
      const room = memory.heap + offset + words - top;
      return {
        lists: [{ size, addresses }],
        unlisted: unlessEmpty({ address: top, size: room }),
        trails: [],
        surplus: addresses.length,
        available: addresses.length > 0 || room >= size ? [size] : [],
      };
    },
  };
}
