import { run } from "@rooplpp/rooplpp";
import assert from "node:assert/strict";
import { inPageWords } from "../hints.ts";

Deno.test("hints that name a flag are reworded", () => {
  const hintOf = (source: string, options = {}) =>
    inPageWords(run(source, { heap: 64, stack: 64, ...options }).errors[0]).hint;
  assert.equal(hintOf("class P method f() call f() method main() call f()"), "look for a recursion that never ends");
  assert.equal(
    hintOf("class P int x method main() from x = 0 loop x += 1 until 0", { maxSteps: 1000 }),
    "look for a loop whose `until` never holds",
  );
  assert.match(
    hintOf("class P P p int[] a method main() new P p new int[40] a", { allocator: "per-size" })!,
    /^(the allocator `\w+`|choose a larger heap)[^-]*$/,
  );
});
