import { wordsOf } from "../codegen/layout.ts";
import { Header } from "../vm/core.ts";
import type { Machine } from "../vm/machine.ts";
import type { Heap } from "../state/heap.ts";
import type { Loaded } from "./program.ts";

/** What a run cost. All sizes are in words. */
export interface Stats {
  /** Executed instructions. */
  steps: number;
  /** The steps of each method, runtime routine and the set-up code, without their callees', most first. */
  methods: { name: string; steps: number }[];
  /** Instructions and data. */
  codeWords: number;
  /** The most stack in use at once. Absent for a `.pal`. */
  deepestStack?: number;
  /** Absent for a `.pal`, and after a fault. */
  heap?: HeapStats;
}

/** The heap at the end of a run. */
export interface HeapStats {
  /** Its size. */
  words: number;
  /** The blocks in use, by class or array type. */
  live: { type: string; blocks: number; words: number }[];
  /** How many of those no field of the main object leads to. */
  unreachable: number;
  /** The free lists that are not empty, smallest blocks first. */
  freeLists: { size: number; blocks: number }[];
  /** The words of live blocks that are only there to make a power of two. */
  lostToRounding: number;
  /** Whether the heap is one free block, as it is before anything is allocated. */
  isInitial: boolean;
}

export function statsOf({ image, compiled }: Loaded, { steps, meter, registers }: Machine, heap?: Heap): Stats {
  const units = compiled?.units ?? [];
  const methods = units
    .map(({ name, start }, index) => ({
      name,
      steps: meter!.steps.subarray(start, units[index + 1]?.start).reduce((a, b) => a + b, 0),
    }))
    .filter(({ steps }) => steps > 0)
    .sort((a, b) => b.steps - a.steps);
  return {
    steps,
    methods,
    codeWords: image.size,
    ...(compiled && { deepestStack: Math.max(0, registers[Header.reach] + 1 - compiled.memory.stack) }),
    ...(heap && { heap: heapStats(heap) }),
  };
}

function heapStats(heap: Heap): HeapStats {
  const words = heap.compiled.memory.heapWords;
  const reached = heap.countReferences();
  const live = new Map<string, HeapStats["live"][number]>();
  const free = new Map<number, number>();
  let [unreachable, lostToRounding] = [0, 0];
  for (const { size, item } of heap.blocks()) {
    if (!item) {
      free.set(size, (free.get(size) ?? 0) + 1);
      continue;
    }
    const { type, blocks, words } = live.get(item.type.name) ?? { type: item.type.name, blocks: 0, words: 0 };
    live.set(type, { type, blocks: blocks + 1, words: words + size });
    lostToRounding += size - wordsOf(item.type, item.count);
    if (reached.get(item.reference) === 0) unreachable++;
  }
  return {
    words,
    live: [...live.values()].sort((a, b) => b.words - a.words),
    unreachable,
    freeLists: [...free].sort(([a], [b]) => a - b).map(([size, blocks]) => ({ size, blocks })),
    lostToRounding,
    isInitial: free.has(words),
  };
}
