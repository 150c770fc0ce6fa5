import fc from "fast-check";
import { stopsAsSteppingDoes } from "./generated/debugging.ts";
import { programs } from "./generated/programs.ts";
import { assert } from "./support/assert.ts";
import { property } from "./support/property.ts";

const seen = new Set();

property("every stop agrees with single-stepping", 8, fc.tuple(programs, fc.noShrink(fc.nat())), (sample) => {
  const { translatedSteps, reasons } = stopsAsSteppingDoes(sample);
  for (const reason of translatedSteps > 0 ? reasons : []) seen.add(reason);
});

Deno.test("and among them were the main kinds of stop, with translated code in use", () => {
  assert.deepEqual(["breakpoint", "start", "step", "watch", "watch ended"].filter((kind) => !seen.has(kind)), []);
});
