// Whole runs in one process: checking, compiling, translating and running.
import { run } from "../mod.ts";
import { workload, WORKLOADS } from "./workloads.ts";

for (const name of WORKLOADS) {
  const text = workload(name);
  for (const unchecked of [false, true]) {
    Deno.bench(`${name}, ${unchecked ? "unchecked" : "checked"}`, { group: name }, () => {
      const [error] = run(text, { unchecked }).errors;
      if (error) throw new Error(error.message);
    });
  }
}
