// Too slow for `deno task test`, so it runs with the tests of what is shipped.
import { assert } from "./support/assert.ts";
import { execute } from "./support/command.ts";

Deno.test("a program far past the limit on code is refused within a JavaScript heap of 1 GB", async () => {
  const input = `class P int x int y int z method main()\n${"x += y * z\n".repeat(800_000)}`;
  const command = ["run", "--v8-flags=--max-old-space-size=1024", "main.ts", "run", "-"];
  const { status, err } = await execute(Deno.execPath(), command, { input });
  assert.deepEqual([status, err], [1, "error[too-large]: the program compiles to more than 9,437,184 words\n"]);
});
