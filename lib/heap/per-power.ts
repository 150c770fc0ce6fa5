// The thesis's One Heap Per Power-Of-Two: objects and arrays are rounded up alike, and each power has a heap.
import type { Allocator, Demand } from "./allocator.ts";
import { arraySizes, ascending, fit, powerOfTwo, SMALLEST_ARRAY } from "./blocks.ts";
import { divided, type Plan, shareOf } from "./divided.ts";
import { oneSize, popOrRaise, VARIABLES } from "./one-size.ts";

const ANY_ARRAY = `
            ADDI  $list pool_${SMALLEST_ARRAY}
            ADDI  $list ${-VARIABLES}
            BRA   fit
            ${popOrRaise("ADD $t $size")}
            RBRA  fit
            ADDI  $list ${VARIABLES}
            ADDI  $list -pool_${SMALLEST_ARRAY}`;

export function perPower(heapWords: number, demand: () => Demand): Allocator {
  const { objects, arrays } = demand();
  const sizes = ascending([...objects.map(powerOfTwo), ...arraySizes(arrays, heapWords)]);
  const plans = sizes.map((size): Plan => ({
    serves: `blocks of ${size} words`,
    takes: (request) => request!.words <= size,
    make: (offset, words) => oneSize(size, offset, words),
  }));
  // A power gets words only if its share, among it and the smaller ones, holds a block.
  const heaps = divided(heapWords, plans, sizes.filter((size, at) => size <= shareOf(heapWords, at + 1)).length);
  return {
    ...heaps,
    malloc: (request) => request ? heaps.malloc(request) : ANY_ARRAY,
    routines: { fit: fit(VARIABLES) },
  };
}
