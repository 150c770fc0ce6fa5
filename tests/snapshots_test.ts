// Messages as users see them. A file in `tests/snapshots` is a list of cases:
//
//     === title
//     a program; without `class`, it is the body of the `main` below
//     ---
//     what is reported
//
// `UPDATE=1 deno task test` writes the reports anew, to be read in the diff.
import { check, renderDiagnostic, run } from "../mod.ts";
import { assert } from "./support/assert.ts";
import { filesIn, read, ROOT } from "./support/files.ts";

const SURROUNDINGS = `class Box
    int value
    method add(int amount)
        value += amount
class Program
    int x
    int y
    int[] cells
    Box box
    method main()
`;

function reportOn(title, written) {
  const text = /^(class|;; pendulum)/im.test(written)
    ? written
    : SURROUNDINGS + written.replace(/^(?=.)/gm, "        ");
  const program = { name: text.startsWith(";;") ? "a.pal" : "a.rplpp", text };
  const { warnings, errors } = title.includes("--strict")
    ? check(program, { strict: true })
    : run(program, { reverse: title.includes("--reverse"), heap: 64, stack: 1000, maxSteps: 100_000 });
  assert.ok(warnings.length + errors.length > 0, `nothing is reported for "${title}"`);
  return [...warnings, ...errors].map((diagnostic) => renderDiagnostic(diagnostic, program)).join("\n");
}

for (const name of filesIn("tests/snapshots", ".txt")) {
  Deno.test(name, () => {
    const kept = read(name);
    const fresh = kept.split(/^=== /m).slice(1).map((section) => {
      const [, title, program] = /^(.*)\n([^]*?)^---$/m.exec(section);
      return `=== ${title}\n${program}---\n${reportOn(title, program)}\n`;
    }).join("\n");
    if (Deno.env.get("UPDATE")) Deno.writeTextFileSync(ROOT + name, fresh);
    else assert.equal(fresh, kept);
  });
}
