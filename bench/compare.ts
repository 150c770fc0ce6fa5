// Prints the tables of `docs/performance.md`. A time counts only if the run's result is right.
import { run } from "../mod.ts";
import { printTable, THESIS } from "./tables.ts";
import { measure, type Timing } from "./timing.ts";
import { type Workload, workload, WORKLOADS } from "./workloads.ts";

const USAGE = `Usage: deno run -A bench/compare.ts [thesis=FOLDER] [rounds=N] [NAME=COMMAND]...

  thesis=FOLDER  a folder with the thesis's programs, named as in the table of steps
  rounds=N       the most times that a command is run
  NAME=COMMAND   another interpreter: a shell command, which gets a source file as its last argument`;

/** Sizes that the public interpreters finish in seconds. */
const PEER_SIZES: Record<Workload, number> = {
  calls: 32,
  sort: 300,
  trees: 3500,
  dispatch: 3_000_000,
  arithmetic: 5_000_000,
};

/** Each has a twin in ordinary TypeScript that prints the same. */
const PROGRAMS = ["hashmap", "lzw", "matrix", "mergesort", "table"];
/** Among the slowest kinds that are known. */
const HARD_PROGRAMS = ["editdistance", "nbody", "queens", "warehouse"];

const pathOf = (relative: string): string => `${import.meta.dirname}/${relative}`;
const ROOPLPP = [Deno.execPath(), "run", "-R", pathOf("../main.ts"), "run"];
const INSTALL_FLAGS = /^deno install -g -RW (.*) -n/m.exec(Deno.readTextFileSync(pathOf("../README.md")))![1].split(
  " ",
);

function times(...ratios: number[]): string {
  return `${Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length).toFixed(1)}×`;
}

function shown(timing: Timing): string {
  return timing.failure ?? `${timing.seconds.toFixed(2)} s`;
}

/** The int fields that a program must end with. */
function resultOf(text: string): Record<string, number> {
  const { fields, errors } = run(text);
  if (errors.length > 0) throw new Error(errors[0].message);
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => typeof value === "number")) as Record<
    string,
    number
  >;
}

function thesisTable(folder: string): void {
  const rows = Object.entries(THESIS).map(([name, theirs]) => {
    const text = Deno.readTextFileSync(`${folder}/${name}.rplpp`);
    const [bare, checked] = [true, false].map((unchecked) => run(text, { unchecked, heap: 1024, stats: true }));
    const [bareState, checkedState] = [bare, checked].map(({ fields, heap }) => JSON.stringify([fields, heap]));
    if (checked.errors.length > 0 || bareState !== checkedState) throw new Error(`${name} does not run correctly`);
    return { name, theirs, bare: bare.steps, checked: checked.steps, words: bare.stats!.codeWords };
  });
  printTable("Steps and code size", ["Program", "Thesis's steps", "Unchecked", "Checked", "Thesis's words", "Words"], [
    ...rows.map(({ name, theirs, bare, checked, words }) => [name, theirs.steps, bare, checked, theirs.words, words]),
    [
      "Fewer, geometric mean",
      "",
      times(...rows.map(({ theirs, bare }) => theirs.steps / bare)),
      times(...rows.map(({ theirs, checked }) => theirs.steps / checked)),
      "",
      times(...rows.map(({ theirs, words }) => theirs.words / words)),
    ],
  ]);
}

async function programTable(title: string, names: string[]): Promise<void> {
  const [rows, ratios]: [(string | number)[][], number[]] = [[], []];
  for (const name of names) {
    const [source, twin] = [pathOf(`programs/${name}.rplpp`), pathOf(`programs/${name}.ts`)];
    const { stdout } = await new Deno.Command(Deno.execPath(), { args: ["run", twin] }).output();
    const [plain, ours] = await measure(new TextDecoder().decode(stdout), atMost(15), [
      [Deno.execPath(), "run", twin],
      [...ROOPLPP, source],
    ]);
    ratios.push(ours.seconds / plain.seconds);
    rows.push([name, run(Deno.readTextFileSync(source)).steps, shown(plain), shown(ours), times(ratios.at(-1)!)]);
  }
  rows.push(["Geometric mean", "", "", "", times(...ratios)]);
  printTable(title, ["Program", "Steps", "TypeScript", "rooplpp", "Slower"], rows);
}

async function plainTable(): Promise<void> {
  const [rows, ratios]: [string[][], number[]] = [[], []];
  for (const name of WORKLOADS) {
    const expected = resultOf(workload(name));
    const [plain, ours] = await measure(expected, atMost(15), [
      [Deno.execPath(), "run", pathOf("workloads/plain.ts"), name],
      [...ROOPLPP, pathOf(`workloads/${name}.rplpp`)],
    ]);
    ratios.push(ours.seconds / plain.seconds);
    rows.push([name, shown(plain), shown(ours), times(ratios.at(-1)!)]);
  }
  rows.push(["Geometric mean", "", "", times(...ratios)]);
  printTable("Workloads", ["Workload", "TypeScript", "rooplpp", "Slower"], rows);
}

async function peerTable(peers: Map<string, string>, scratch: string): Promise<void> {
  const rows = [];
  for (const name of WORKLOADS) {
    const [file, text] = [`${scratch}/${name}.rplpp`, workload(name, PEER_SIZES[name])];
    Deno.writeTextFileSync(file, text);
    const [ours, ...theirs] = await measure(resultOf(text), atMost(2), [
      [...ROOPLPP, file],
      ...Array.from(peers.values(), (command) => ["sh", "-c", `exec ${command} "$0"`, file]),
    ]);
    const best = Math.min(...theirs.map(({ seconds }) => seconds));
    rows.push([
      name,
      PEER_SIZES[name],
      ...theirs.map(shown),
      shown(ours),
      best < Infinity ? times(best / ours.seconds) : "",
    ]);
  }
  printTable("Against other interpreters", ["Workload", "Size", ...peers.keys(), "rooplpp", "Faster"], rows);
}

async function startTable(scratch: string): Promise<void> {
  Deno.writeTextFileSync(`${scratch}/empty.ts`, "");
  Deno.writeTextFileSync(`${scratch}/empty.pal`, ";; pendulum pal file\nSTART\nFINISH\n");
  const fibonacci = pathOf("../examples/fibonacci.rplpp");
  // Other flags would keep replacing Deno's compiled code, so the installed command gets a cache of its own.
  const installed = ["env", `DENO_DIR=${scratch}/cache`, ...ROOPLPP.toSpliced(2, 0, ...INSTALL_FLAGS)];
  const starts: Record<string, string[]> = {
    "An empty file in Deno": [Deno.execPath(), "run", `${scratch}/empty.ts`],
    "An empty `.pal`": [...ROOPLPP, `${scratch}/empty.pal`],
    "`examples/fibonacci.rplpp`": [...ROOPLPP, fibonacci],
    "The same, with the installed command": [...installed, fibonacci],
  };
  const seconds = (await measure({}, atMost(40), Object.values(starts))).map(({ seconds }) => seconds);
  const rows = Object.keys(starts).map((name, index) => [
    name,
    `${Math.round(seconds[index] * 1000)} ms`,
    times(seconds[index] / seconds[0]),
  ]);
  printTable("Start-up", ["Run", "Time", "Slower"], rows);
}

const settings = Deno.args.map((argument) => /^([^=-][^=]*)=(.+)$/.exec(argument));
if (settings.includes(null)) {
  console.error(USAGE);
  Deno.exit(2);
}
const peers = new Map(settings.map((setting) => [setting![1], setting![2]]));
const thesis = peers.get("thesis");
const mostRounds = Number(peers.get("rounds") ?? Infinity);
const atMost = (rounds: number): number => Math.min(rounds, mostRounds);
peers.delete("thesis");
peers.delete("rounds");

const scratch = Deno.makeTempDirSync();
try {
  if (thesis) thesisTable(thesis);
  await programTable("Realistic programs", PROGRAMS);
  await programTable("Hard programs", HARD_PROGRAMS);
  await plainTable();
  if (peers.size > 0) await peerTable(peers, scratch);
  await startTable(scratch);
} finally {
  Deno.removeSync(scratch, { recursive: true });
}
