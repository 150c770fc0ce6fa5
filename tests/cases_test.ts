// Every program in `tests/cases` and `examples` carries its expected result, as `rooplpp test` reads it.
import { assertAsExpected } from "./support/expectations.ts";
import { filesIn, read } from "./support/files.ts";

for (const name of [...filesIn("tests/cases", ".rplpp"), ...filesIn("examples", ".rplpp")]) {
  Deno.test(name, () => assertAsExpected(read(name)));
}
