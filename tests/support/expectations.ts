import { invert, run, test } from "../../mod.ts";
import { assert } from "./assert.ts";

export function assertAllZero({ errors, fields, heap }) {
  assert.deepEqual({ errors, heap, left: Object.values(fields).filter(Boolean) }, { errors: [], heap: [], left: [] });
}

/** As `rooplpp test`, but every warning must be expected too. */
function assertPasses(program, options) {
  const { passed, verdicts, errors, warnings } = test(program, options);
  const failed = verdicts.filter(({ passed }) => !passed);
  assert.deepEqual({ passed, failed, errors, warnings }, { passed: true, failed: [], errors: [], warnings: [] });
  assert.ok(verdicts.length > 0);
}

/** Both tiers must agree. A correct program must also pass unchecked, and be undone by its inverse. */
export function assertAsExpected(program) {
  assertPasses(program);
  const result = run(program, { engine: "interpreter" });
  assert.deepEqual(run(program, { engine: "wasm" }), result);
  if (result.errors.length > 0) return;

  assertPasses(program, { unchecked: true });
  assertAllZero(run(invert(program).text, { input: result }));
}
