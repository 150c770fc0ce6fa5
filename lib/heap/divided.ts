// Several heaps side by side, which share the words evenly. One may be full while the others are empty.
import type { Allocator, Demand, Part, Request } from "./allocator.ts";
import { arraySizes, ascending, unlessEmpty } from "./blocks.ts";
import { oneSize } from "./one-size.ts";
import { severalSizes } from "./shared.ts";

export interface Plan extends Pick<Part, "serves" | "takes"> {
  make(offset: number, words: number): Allocator;
}

/** What each of so many heaps gets. They start at even addresses. */
export function shareOf(heapWords: number, heaps: number): number {
  return Math.floor(heapWords / heaps / 2) * 2;
}

/** Only the first `withWords` heaps get any. The others are always full. */
export function divided(heapWords: number, plans: Plan[], withWords = plans.length): Allocator {
  const share = withWords && shareOf(heapWords, withWords);
  const heaps = plans.map(({ make }, index) => index < withWords ? make(index * share, share) : make(0, 0));
  const heapFor = (request?: Request): Allocator | undefined => heaps[plans.findIndex(({ takes }) => takes(request))];
  return {
    variables: (heap) => Object.assign({}, ...heaps.map(({ variables }) => variables(heap))),
    parts: plans.slice(0, withWords).map((plan, index) => ({ ...plan, offset: index * share, words: share })),
    blockSize: (request) => heapFor(request)?.blockSize(request) ?? request.words,
    malloc: (request) => heapFor(request)!.malloc(request),
    routines: Object.assign({}, ...heaps.map(({ routines }) => routines)),
    place: (memory, request) => heapFor(request)?.place(memory, request),
    survey(memory) {
      const surveys = heaps.map(({ survey }) => survey(memory));
      const leftOver = { address: memory.heap + withWords * share, size: heapWords - withWords * share };
      return {
        lists: surveys.flatMap(({ lists }) => lists),
        unlisted: surveys.flatMap(({ unlisted }) => unlisted).concat(unlessEmpty(leftOver)),
        trails: [],
        surplus: surveys.reduce((sum, { surplus }) => sum + surplus, 0),
        available: ascending(surveys.flatMap(({ available }) => available)),
      };
    },
  };
}

/** A heap for each of some sizes of objects, and one for all arrays. */
export function objectsAndArrays(heapWords: number, objects: number[], arrays: Demand["arrays"]): Allocator {
  const plans = objects.map((size): Plan => ({
    serves: `objects of ${size} words`,
    takes: (request) => request?.isArray === false && request.words <= size,
    make: (offset, words) => oneSize(size, offset, words),
  }));
  const sizes = arraySizes(arrays, heapWords);
  if (sizes.length > 0) {
    plans.push({
      serves: "arrays",
      takes: (request) => request?.isArray ?? true,
      make: (offset, words) => severalSizes(sizes, [], offset, words),
    });
  }
  return divided(heapWords, plans);
}
