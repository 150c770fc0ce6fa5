// The thesis's Memory Pools: every object takes a block of one size, that of the largest class.
import type { Allocator, Demand } from "./allocator.ts";
import { even } from "./blocks.ts";
import { objectsAndArrays } from "./divided.ts";

export function pool(heapWords: number, demand: () => Demand): Allocator {
  const { objects, arrays } = demand();
  return objectsAndArrays(heapWords, objects.slice(-1).map(even), arrays);
}
