import { Header } from "../vm/core.ts";
import type { Machine } from "../vm/machine.ts";
import type { HeapStats } from "./heap-stats.ts";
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
  /** The name of the allocator. Absent for a `.pal`. */
  allocator?: string;
  /** Absent for a `.pal`, and after a fault. */
  heap?: HeapStats;
}

export function statsOf({ image, compiled }: Loaded, { steps, meter, registers }: Machine, heap?: HeapStats): Stats {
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
    ...(compiled && { allocator: compiled.options.allocator }),
    ...(heap && { heap }),
  };
}
