// What releases have promised. Add to these lists and fixtures, but take nothing away.
import { COMMANDS } from "../lib/cli/commands.ts";
import * as library from "../mod.ts";
import { assert } from "./support/assert.ts";
import { execute } from "./support/command.ts";
import { assertAllZero } from "./support/expectations.ts";
import { filesIn, read } from "./support/files.ts";

const words = (text) => text.trim().split(/\s+/).sort();

Deno.test("the exports, types too", async () => {
  assert.deepEqual(
    Object.keys(library).sort(),
    words("check compile Debugger format invert renderDiagnostic run test tokenize"),
  );
  const { nodes } = JSON.parse((await execute(Deno.execPath(), ["doc", "--json", "mod.ts"])).out);
  assert.deepEqual(
    Object.values(nodes)[0].symbols.map(({ name }) => name).filter((name) => !(name in library)).sort(),
    words(
      `Answer Block Breakpoint Change CompileOptions DebugOptions Diagnostic Findings Frame HeapEntry HeapStats Label
      Motion Pause Position Processor ProgramText RunOptions RunResult Slot SourceFile StartOptions State Stats Token
      Translated Value
      ImportReader Project TestOptions TestResult Verdict
      AllocatorState Datum LookOptions Watchpoint`,
    ),
  );
  assert.deepEqual(
    Object.getOwnPropertyNames(library.Debugger.prototype).sort(),
    words(`constructor evaluate frames interrupt listing memory move position processor remove resume seek setBreakpoint
      steps watch children depth inspect traps variables hits previous state`),
  );
});

Deno.test("the commands and their flags", () => {
  assert.deepEqual(Object.fromEntries([...COMMANDS].map(([name, { flags }]) => [name, flags.toSorted()])), {
    run: words("allocator engine heap input json max-steps reverse set stack stats unchecked"),
    check: words("json strict"),
    test: words("allocator heap json max-steps stack unchecked"),
    compile: words("allocator heap output stack unchecked"),
    invert: [],
    fmt: words("check"),
    debug: words("allocator heap input reverse set stack unchecked"),
    lsp: words("stdio"),
    dap: [],
  });
});

Deno.test("the error codes are in the code and in the manual", () => {
  const codes = words(
    `aliasing argument-changed argument-count bad-address bad-breakpoint bad-escape bad-number bad-state
    block-mismatch corrupt-heap dialect division-by-zero duplicate-name empty-state field-argument foreign-syntax if-assertion
    inheritance-cycle internal interrupted irreversible-update local-mismatch look-alike loop-assertion main-parameters
    multiple-mains nil-access no-instruction no-main not-cleared not-nil out-of-bounds out-of-memory output-limit
    override-mismatch pal-syntax receiver-argument repeated-argument self-copy self-delocal self-update stack-overflow
    step-limit still-referenced switch-label switch-shape too-deep too-large too-many-errors type-mismatch unclosed-block
    unclosed-string uncopy-mismatch unexpected-character unexpected-token unknown-class unknown-field unknown-keyword
    unknown-method unknown-name unreadable-input unwritable-output usage wrong-class wrong-length
    missing-import not-undone`,
  );
  const [source, manual] = [filesIn("lib", ".ts"), filesIn("docs", ".md")].map((paths) => paths.map(read).join());
  assert.deepEqual(codes.filter((code) => !source.includes(`"${code}"`) || !manual.includes(`\`${code}\``)), []);
});

/** The paths of all keys in some JSON. */
function keysOf(value, path = "") {
  if (typeof value !== "object" || value === null) return [path];
  return Object.entries(value).flatMap(([key, part]) => keysOf(part, Array.isArray(value) ? path : `${path}.${key}`));
}

for (const path of filesIn("tests/fixtures", "state.json")) {
  const file = (name) => read(path.replace("state.json", name));

  Deno.test(`${path} is still the result, and still loads`, () => {
    const [program, state] = [file("program.rplpp"), JSON.parse(file("state.json"))];
    const result = library.run(program, { stats: true });
    assert.deepEqual([result.fields, result.heap, result.output], [state.fields, state.heap, state.output]);
    assert.deepEqual(keysOf(state).filter((key) => !keysOf(result).includes(key)), []);
    assertAllZero(library.run(program, { input: state, reverse: true }));
  });

  Deno.test(`the .pal beside ${path} still runs, in the same steps`, () => {
    const { fields, output, steps } = JSON.parse(file("program.pal.json"));
    for (const engine of ["interpreter", "wasm"]) {
      const result = library.run(file("program.pal"), { engine });
      assert.deepEqual([result.errors, result.fields, result.output, result.steps], [[], fields, output, steps]);
    }
  });
}
