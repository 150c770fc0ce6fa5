import { fullName, type Method, type Site } from "../check/tree.ts";
import { Register } from "../codegen/layout.ts";
import type { Compiled } from "../codegen/map.ts";
import { addCount } from "../diagnostics/collections.ts";
import { ENTRY_OFFSET } from "../pisa/routines.ts";
import { Heap } from "../state/heap.ts";
import type { Halt } from "../vm/core.ts";
import type { Machine } from "../vm/machine.ts";
import { Meter } from "../vm/meter.ts";
import { HeapMeter, type HeapStats } from "./heap-stats.ts";
import type { Loaded } from "./program.ts";

/** What a run cost. All sizes are in words. */
export interface Stats {
  /** Executed instructions. */
  steps: number;
  /**
   * Each method, runtime routine and the set-up code, with its own `steps`, most first. `withCallees` adds those of the
   * methods and routines that it calls, and counts a recursion once.
   */
  methods: { name: string; steps: number; withCallees: number }[];
  /** Instructions and data. */
  codeWords: number;
  /** The most stack in use at once. Absent for a `.pal`. */
  deepestStack?: number;
  /** The name of the allocator. Absent for a `.pal`. */
  allocator?: string;
  /** Absent for a `.pal`, and after a fault. */
  heap?: HeapStats;
}

/** Runs a machine that has not started, and keeps count. */
export interface Statistics {
  run(budget: number): Halt;
  /** Only a run that has finished has a heap to describe. */
  stats(hasFinished: boolean): Stats;
}

export function startStatistics(loaded: Loaded, machine: Machine): Statistics {
  machine.meter = new Meter(loaded.image, Register.stack);
  const heapMeter = loaded.compiled && new HeapMeter(new Heap(loaded.compiled, machine.words), machine);
  return {
    run: (budget) => (heapMeter ?? machine).run(budget),
    stats: (hasFinished) => statsOf(loaded, machine, hasFinished ? heapMeter?.stats() : undefined),
  };
}

function statsOf({ image, compiled }: Loaded, { steps, meter }: Machine, heap?: HeapStats): Stats {
  return {
    steps,
    methods: compiled ? stepsByMethod(compiled, meter!) : [],
    codeWords: image.size,
    ...(compiled && { deepestStack: Math.max(0, meter!.reach + 1 - compiled.memory.stack) }),
    ...(compiled && { allocator: compiled.options.allocator }),
    ...(heap && { heap }),
  };
}

/** A method that is written out in its caller keeps its own steps. */
function stepsByMethod({ units, origins, image }: Compiled, meter: Meter): Stats["methods"] {
  const counts = meter.finish();
  const [own, whole] = [new Map<Method | string, number>(), new Map<Method | string, number>()];
  units.forEach(({ name, method, start }, index) => {
    const unit = method ?? name;
    addCount(whole, unit, meter.within.get(start + ENTRY_OFFSET) ?? 0);
    for (let address = start; address < (units[index + 1]?.start ?? image.size); address++) {
      if (counts[address] === 0) continue;
      const steps = counts[address] + (meter.below.get(address) ?? 0);
      let inlined = (origins[address]?.span as Site | undefined)?.inlined;
      addCount(own, inlined?.method ?? unit, counts[address]);
      for (; inlined; inlined = inlined.site.inlined) addCount(whole, inlined.method, steps);
      // Nothing calls the set-up code.
      if (index === 0) addCount(whole, unit, steps);
    }
  });
  const ran = [...whole].filter(([, steps]) => steps > 0);
  const uses = new Map<string, number>();
  for (const [owner] of ran) if (typeof owner !== "string") addCount(uses, fullName(owner), 1);
  const nameOf = (method: Method): string =>
    fullName(method) + (uses.get(fullName(method))! > 1 ? `/${method.parameters.length}` : "");
  return ran.map(([owner, withCallees]) => (
    { name: typeof owner === "string" ? owner : nameOf(owner), steps: own.get(owner) ?? 0, withCallees }
  )).sort((a, b) => b.steps - a.steps);
}
