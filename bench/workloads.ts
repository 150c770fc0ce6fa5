// Five programs, one for each thing that costs time. `workloads/plain.ts` has the same algorithms in TypeScript.

export const WORKLOADS = ["calls", "sort", "trees", "dispatch", "arithmetic"] as const;

export type Workload = typeof WORKLOADS[number];

/** A workload's source. The line marked `// size` scales it. */
export function workload(name: Workload, size?: number): string {
  const text = Deno.readTextFileSync(new URL(`workloads/${name}.rplpp`, import.meta.url));
  return size === undefined ? text : text.replace(/\d+(?= \/\/ size)/, String(size));
}
