import fc from "fast-check";

/** For a long run: `SCALE=100 SEED=7 deno task test`. */
const SCALE = Number(Deno.env.get("SCALE") ?? 1);
const SEED = Number(Deno.env.get("SEED") ?? 2018);

/** A test that something holds for `runs` seeded values. */
export function property(name, runs, arbitrary, holds) {
  Deno.test(name, () => {
    fc.assert(fc.property(arbitrary, (value) => void holds(value)), {
      seed: SEED,
      numRuns: Math.ceil(runs * SCALE),
      includeErrorInReport: true,
    });
  });
}
