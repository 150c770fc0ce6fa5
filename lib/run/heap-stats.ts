// What a run did to its heap.
import { requestFor, wordsOf } from "../codegen/layout.ts";
import { type Allocation, valueAt } from "../codegen/map.ts";
import { lastAtMost } from "../diagnostics/collections.ts";
import type { Heap } from "../state/heap.ts";
import { Flag, type Point, pointAt } from "../vm/core.ts";
import type { Machine } from "../vm/machine.ts";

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
  /** The words of live blocks that are only there because the allocator rounds sizes up. */
  lostToRounding: number;
  /** From the lowest word that was ever in use to the highest. Where there are several heaps, the sum for all. */
  mostSpanned: number;
  /** The largest block that could still be had. */
  largestAvailable: number;
  /** What only the order of the frees has left: entries on free lists, and on the trails of `merging`. */
  garbage: { listEntries: number; trailEntries: number };
  /** Whether the heap is as it is before anything is allocated. */
  isInitial: boolean;
}

/** A reversible program cannot keep a maximum without garbage, so the machine stops after each allocation to be read. */
export class HeapMeter {
  #allocations = new Map<Point, Allocation>();
  /** For each of the allocator's heaps: its start, the lowest address ever in use, and the end of the highest block. */
  #starts: number[];
  #lows: number[] = [];
  #highs: number[] = [];

  constructor(private heap: Heap, private machine: Machine) {
    const { allocations, allocator: { parts = [{ offset: 0 }] }, memory } = heap.compiled;
    this.#starts = parts.map(({ offset }) => memory.heap + offset);
    for (const { address, size, item } of heap.blocks()) if (item) this.#cover(address, size);
    for (const [address, allocation] of allocations) {
      this.#allocations.set(pointAt(address + allocation.direction, allocation.direction), allocation);
    }
    machine.setBreakpoints(Flag.breakpoint, this.#allocations.keys());
  }

  /** Like {@link Machine.run}. A slice may also end at an allocation, which the next would pass. */
  run(budget: number): ReturnType<Machine["run"]> {
    const { machine, machine: { registers }, heap: { compiled: { allocator } } } = this;
    for (const end = machine.steps + budget;;) {
      const halt = machine.run(end - machine.steps);
      const allocation = machine.br === 0 ? this.#allocations.get(pointAt(machine.pc, machine.dir)) : undefined;
      if (allocation) {
        const size = allocator.blockSize(requestFor(allocation.type, valueAt(allocation.length, registers)));
        this.#cover(valueAt(allocation.address, registers), size);
      }
      if (halt !== "breakpoint") return halt;
    }
  }

  #cover(address: number, size: number): void {
    const part = lastAtMost(this.#starts, address);
    this.#lows[part] = Math.min(this.#lows[part] ?? Infinity, address);
    this.#highs[part] = Math.max(this.#highs[part] ?? 0, address + size);
  }

  stats(): HeapStats {
    const { heap } = this;
    const reached = heap.countReferences();
    const survey = heap.survey();
    const live = new Map<string, HeapStats["live"][number]>();
    let [unreachable, lostToRounding] = [0, 0];
    for (const { size, item } of heap.blocks(survey)) {
      if (!item) continue;
      const { type, blocks, words } = live.get(item.type.name) ?? { type: item.type.name, blocks: 0, words: 0 };
      live.set(type, { type, blocks: blocks + 1, words: words + size });
      lostToRounding += size - wordsOf(item.type, item.count);
      if (reached.get(item.reference) === 0) unreachable++;
    }
    const trailEntries = survey.trails.reduce((sum, { addresses }) => sum + addresses.length, 0);
    return {
      words: heap.compiled.memory.heapWords,
      live: [...live.values()].sort((a, b) => b.words - a.words),
      unreachable,
      freeLists: survey.lists.map(({ size, addresses }) => ({ size, blocks: addresses.length }))
        .filter(({ blocks }) => blocks > 0).sort((a, b) => a.size - b.size),
      lostToRounding,
      mostSpanned: this.#highs.reduce((sum, high, part) => sum + high - this.#lows[part], 0),
      largestAvailable: survey.available.at(-1) ?? 0,
      garbage: { listEntries: survey.surplus, trailEntries },
      isInitial: live.size === 0 && survey.surplus === 0 && trailEntries === 0,
    };
  }
}
