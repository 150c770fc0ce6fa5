// Too slow for `deno task test`, so it runs with the tests of what is shipped.
import { LIMITS } from "../lib/diagnostics/limits.ts";
import { run } from "../mod.ts";
import { assert } from "./support/assert.ts";
import { execute } from "./support/command.ts";

Deno.test("a program far past the limit on code is refused within a JavaScript heap of 1 GB", async () => {
  const input = `class P int x int y int z method main()\n${"x += y * z\n".repeat(800_000)}`;
  const command = ["run", "--v8-flags=--max-old-space-size=1024", "main.ts", "run", "-"];
  const { status, err } = await execute(Deno.execPath(), command, { input });
  assert.deepEqual([status, err], [1, "error[too-large]: the program compiles to more than 9,437,184 words\n"]);
});

Deno.test("so is one whose strings take too much code", () => {
  const print = `print("${"\u3042".repeat(LIMITS.sourceLength / 4)}")`;
  const { errors } = run(`class P method g() ${print} method h() ${print} method main() call g() call h()`);
  assert.equal(errors[0].code, "too-large");
});
