// Runs every allocator on the same programs, prints the tables of `docs/heaps.md`, and draws its chart. All figures are
// counts, so they are the same on any machine.
import { compilerOptions } from "../lib/api/options.ts";
import { sourceOf } from "../lib/api/program.ts";
import { requestFor } from "../lib/codegen/layout.ts";
import { type Compiled, valueAt } from "../lib/codegen/map.ts";
import { LAYOUTS } from "../lib/heap/layouts.ts";
import { startMachine } from "../lib/run/equipment.ts";
import { load } from "../lib/run/load.ts";
import { run } from "../mod.ts";
import { chart, type Measure } from "./heaps/chart.ts";
import { printTable, THESIS } from "./tables.ts";

const USAGE = `Usage: deno run -RW bench/heaps.ts [thesis=FOLDER] [chart=FILE]

  thesis=FOLDER  a folder with the thesis's programs: ${Object.keys(THESIS).join(", ")}
  chart=FILE     where to draw the chart (default: heaps.svg)`;

const PATTERNS = {
  stack: "Stack order",
  queue: "Queue order",
  random: "Random order",
  mixed: "Mixed sizes",
  growing: "Growing arrays",
  phases: "Phases",
};

/** Room enough for every program under every allocator. The steps of both buddy systems depend on it. */
const HEAP = 2 ** 17;

const MEASURES = {
  steps: { title: "Steps per new or delete", isLogarithmic: true },
  heap: { title: "Smallest heap, in words", isLogarithmic: true },
  span: { title: "Most words spanned" },
  rounding: { title: "Words lost to rounding" },
  garbage: { title: "Garbage entries left" },
} satisfies Record<string, Measure>;

function measure(text: string, allocator: string): Record<keyof typeof MEASURES, number> {
  const options = { allocator, unchecked: true, engine: "interpreter" as const };
  const { stats, errors } = run(text, { ...options, heap: HEAP, stats: true });
  if (errors.length > 0) throw new Error(`${allocator}: ${errors[0].message}`);
  const { mostSpanned, garbage } = stats!.heap!;
  const { steps, rounding, mostInUse } = follow(text, allocator);
  let heap = 2 ** Math.ceil(Math.log2(mostInUse));
  while (run(text, { ...options, heap }).errors.length > 0) heap *= 2;
  return { steps, heap, span: mostSpanned, rounding, garbage: garbage.listEntries + garbage.trailEntries };
}

/** Goes through a run step by step. `rounding` is taken when the most words are in use. */
function follow(text: string, allocator: string): { steps: number; rounding: number; mostInUse: number } {
  const loaded = load(sourceOf(text), compilerOptions({ allocator, unchecked: true, heap: HEAP }, false, LAYOUTS))
    .loaded!;
  const compiled = loaded.compiled!;
  const machine = startMachine(loaded, { engine: "interpreter" });
  const counts = allocatingCode(compiled);
  let [steps, requests, inUse, needed, mostInUse, rounding] = [0, 0, 0, 0, 0, 0];
  do {
    const { pc, br, dir, registers } = machine;
    if (counts[pc]) steps++;
    // An allocation has just passed its mark, or a free is about to.
    const [made, freed] = [compiled.allocations.get(pc - dir), compiled.allocations.get(pc)];
    const allocation = made?.direction === dir ? made : freed?.direction === -dir ? freed : undefined;
    if (br !== 0 || !allocation) continue;
    const request = requestFor(allocation.type, valueAt(allocation.length, registers));
    requests++;
    inUse += allocation.direction * dir * compiled.allocator.blockSize(request);
    needed += allocation.direction * dir * request.words;
    if (inUse > mostInUse) [mostInUse, rounding] = [inUse, inUse - needed];
  } while (machine.run(1) === "paused");
  return { steps: Math.round(steps / requests), rounding, mostInUse };
}

/** For each address, whether it belongs to a statement that allocates or frees, or to a routine of the allocator. */
function allocatingCode({ allocations, allocator, origins, units }: Compiled): boolean[] {
  const statements = new Set([...allocations.keys()].map((address) => origins[address]!.span.start));
  const counts = Array.from(origins, (origin) => origin !== undefined && statements.has(origin.span.start));
  units.forEach(({ name, start }, at) => name in allocator.routines && counts.fill(true, start, units[at + 1]?.start));
  return counts;
}

const settings = Deno.args.map((argument) => /^(thesis|chart)=(.+)$/.exec(argument));
if (settings.includes(null)) {
  console.error(USAGE);
  Deno.exit(2);
}
const { thesis, chart: chartFile = "heaps.svg" } = Object.fromEntries(settings.map((setting) => setting!.slice(1)));

const programs = [
  ...Object.entries(PATTERNS).map(([file, name]) => [name, `${import.meta.dirname}/heaps/${file}.rplpp`]),
  ...(thesis ? Object.keys(THESIS).map((name) => [name, `${thesis}/${name}.rplpp`]) : []),
];
const allocators = Object.keys(LAYOUTS);
const rows = programs.map(([name, path]) => {
  const text = Deno.readTextFileSync(path);
  return { name, results: allocators.map((allocator) => measure(text, allocator)) };
});
for (const [key, { title }] of Object.entries(MEASURES)) {
  const cells = rows.map(({ name, results }) => [name, ...results.map((result) => result[key as keyof typeof result])]);
  printTable(title, ["Program", ...allocators.map((name) => `\`${name}\``)], cells);
}
Deno.writeTextFileSync(chartFile, chart(allocators, MEASURES, rows));
console.error(`The chart is in ${chartFile}.`);
