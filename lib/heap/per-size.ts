// The thesis's One Heap Per Record Size: an object takes just its own words, in a heap for that size.
import type { Allocator, Demand } from "./allocator.ts";
import { ascending, even } from "./blocks.ts";
import { objectsAndArrays } from "./divided.ts";

export function perSize(heapWords: number, demand: () => Demand): Allocator {
  const { objects, arrays } = demand();
  return objectsAndArrays(heapWords, ascending(objects.map(even)), arrays);
}
