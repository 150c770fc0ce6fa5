// Each allocator's own PISA code, translated, and the default's interpreted too.
// Each iteration is 1,000 calls of `malloc` and as many of its inverse, so the time in µs is also the time in ns for one
// pair, with its `new`, `delete` and loop around it.
import { compilerOptions } from "../lib/api/options.ts";
import { sourceOf } from "../lib/api/program.ts";
import { LAYOUTS } from "../lib/heap/layouts.ts";
import { startMachine } from "../lib/run/equipment.ts";
import { load } from "../lib/run/load.ts";
import type { Engine, Machine } from "../lib/vm/machine.ts";

/** `prepare` shapes the heap. `round` must leave it as it found it, so that every round is alike. */
const SCENARIOS: Record<string, { prepare: string; round: string }> = {
  // Every other block is freed, so each one's buddy is in use and nothing merges.
  "free-list hit": {
    prepare: `for i in (0..1999) do new Small kept[i] end
              for i in (0..999) do delete Small kept[2 * i] end`,
    round: `call fillSmall() uncall fillSmall()`,
  },
  // A top is raised and lowered. In a buddy system, 2^20 words are halved 18 times and then put together again.
  "empty heap": {
    prepare: `delete Node[1000] batch delete Node[8192] kept`,
    round: `for i in (1..1000) do construct Small only destruct only end`,
  },
  // 8,192 blocks of three sizes, of which a scattered tenth is freed: the lists run dry, and splits take over.
  "fragmented heap": {
    prepare: `for i in (0..8191) do call make(kept[i], i) end
              for i in (0..799) do uncall make(kept[i * 4951 & 8191], i * 4951 & 8191) end`,
    round: `call fillMixed() uncall fillMixed()`,
  },
};

const program = (prepare: string, round: string): string => `
  class Node
  class Small inherits Node int a int b
  class Medium inherits Small int c int d int e
  class Large inherits Medium int f int g int h int i int j

  class Program
      int rounds
      Node[] kept
      Node[] batch

      method make(Node node, int kind)
          if kind & 1 then new Small node
          else if kind & 2 then new Medium node else new Large node fi kind & 2
          fi kind & 1

      method fillSmall() for i in (0..999) do new Small batch[i] end
      method fillMixed() for i in (0..999) do call make(batch[i], i) end

      method main()
          new Node[8192] kept
          new Node[1000] batch
          ${prepare}
          for round in (1..rounds) do ${round} end`;

function machineFor(text: string, allocator: string, rounds: number, engine?: Engine): Machine {
  const { loaded, errors } = load(
    sourceOf(text),
    compilerOptions({ allocator, unchecked: true, heap: 2 ** 20 }, false, LAYOUTS),
  );
  if (!loaded) throw new Error(errors[0].message);
  return startMachine(loaded, { set: { rounds }, engine });
}

function stepsOf(machine: Machine): number {
  if (machine.run() !== "finished") throw new Error("the benchmark's program faulted");
  return machine.steps;
}

for (const [name, { prepare, round }] of Object.entries(SCENARIOS)) {
  const text = program(prepare, round);
  for (const allocator in LAYOUTS) {
    const [afterTwo, afterThree] = [2, 3].map((rounds) => stepsOf(machineFor(text, allocator, rounds)));
    const stepsPerRound = afterThree - afterTwo;
    for (const engine of allocator === "buddy" ? ["interpreter", "wasm"] as const : ["wasm"] as const) {
      const machine = machineFor(text, allocator, 2 ** 31 - 1, engine);
      machine.run(afterThree);
      Deno.bench(
        `${name}, ${allocator} (${Math.round(stepsPerRound / 1000)} steps), ${engine}`,
        { group: name },
        () => {
          if (machine.run(stepsPerRound) !== "paused") throw new Error("the benchmark's program stopped");
        },
      );
    }
  }
}
