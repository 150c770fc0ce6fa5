import { fullName, type Method, type Site } from "../check/tree.ts";
import type { Compiled } from "../codegen/map.ts";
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
  return {
    steps,
    methods: compiled ? stepsByMethod(compiled, meter!.steps) : [],
    codeWords: image.size,
    ...(compiled && { deepestStack: Math.max(0, registers[Header.reach] + 1 - compiled.memory.stack) }),
    ...(compiled && { allocator: compiled.options.allocator }),
    ...(heap && { heap }),
  };
}

/** A method that is written out in its caller keeps its own steps. */
function stepsByMethod({ units, origins, image }: Compiled, counts: ArrayLike<number>): Stats["methods"] {
  const totals = new Map<Method | string, number>();
  units.forEach(({ name, method, start }, index) => {
    for (let address = start; address < (units[index + 1]?.start ?? image.size); address++) {
      const owner = (origins[address]?.span as Site | undefined)?.inlined?.method ?? method ?? name;
      if (counts[address] > 0) totals.set(owner, (totals.get(owner) ?? 0) + counts[address]);
    }
  });
  return [...totals].map(([owner, steps]) => ({ name: typeof owner === "string" ? owner : fullName(owner), steps }))
    .sort((a, b) => b.steps - a.steps);
}
