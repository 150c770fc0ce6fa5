// `rooplpp test`. That it passes what is right is shown by every case in `tests/cases`.
import { test } from "../mod.ts";
import { assert } from "./support/assert.ts";
import { testInFolder } from "./support/command.ts";

const PROGRAM = `class Program int n int[] cells method main() n += 3 new int[2] cells print("// expect n = 0")\n`;
const FAULTY = "class Program int n method main()\nassert n\n";

function outcomes(text, options) {
  const { passed, verdicts, errors } = test(text, options);
  const lines = verdicts.map(({ line, passed, actual }) => `${line} ${passed ? "ok" : actual}`);
  return [passed, ...lines, ...errors.map(({ code }) => code)];
}

Deno.test("each comment gets a verdict, with its line", () => {
  const comments = [
    "// expect n = 3 // why // expect cells = [0,0]",
    "//expect n=4",
    "// expect cells = null",
    "// expect cels = [0, 0]",
    '// expect output "// expect n = 0"',
    "// expect heap [{}]",
    "// expect error aliasing",
    "// expectations are one thing, and unexpected results another",
  ];
  assert.deepEqual(outcomes(PROGRAM + comments.join("\r\n")), [
    false,
    "2 ok",
    "2 ok",
    "3 n = 3",
    "4 cells = [0, 0]",
    "5 the class of `main` has no field `cels`; did you mean `cells`?",
    "6 ok",
    "7 heap []",
    "8 no such error",
  ]);
});

Deno.test("a comment that cannot be read fails", () => {
  for (const text of ["", " n == 3", " n 3", ": n = 3", " n = 0x3", " cells = nil", " error", " output hi"]) {
    const [passed, verdict] = outcomes(`${PROGRAM}// expect${text}`);
    assert.ok(!passed && /no expectation|not JSON/.test(verdict), text);
  }
});

Deno.test("an error must be expected, by its code and its line", () => {
  assert.deepEqual(outcomes(FAULTY.replace("assert n", "$& // expect error assertion")), [true, "2 ok"]);
  assert.deepEqual(outcomes(`${FAULTY}// expect error assertion anywhere`), [true, "3 ok"]);
  const actual = "3 error assertion on line 2";
  assert.deepEqual(outcomes(`${FAULTY}// expect error assertion`), [false, actual, "assertion"]);
  assert.deepEqual(outcomes(`${FAULTY}// expect error aliasing anywhere`), [false, actual, "assertion"]);
  assert.deepEqual(outcomes(`${FAULTY}// expect n = 0`), [false, "3 no result", "assertion"]);
});

Deno.test("a program must run back from its result", () => {
  // Unchecked, nothing stops a `delocal` that drops a value.
  const lossy = "class P int n method main() local int t = 0 t += 5 n += t delocal int t = 0 // expect n = 5";
  assert.deepEqual(outcomes(lossy, { unchecked: true }), [false, "1 ok", "not-undone"]);
});

Deno.test("the comments of imported files do not count", () => {
  const files = [{ name: "a", text: 'import "b"\n// expect n = 3' }];
  assert.deepEqual(outcomes({ files, readImport: () => `${PROGRAM}// expect n = 4` }), [true, "2 ok"]);
});

const FOLDER = {
  "a.rplpp": `${PROGRAM}// expect n = 3`,
  "b.rplpp": `${PROGRAM}// expect n = 4`,
  "endless.rplpp": "class P int n method main() from n = 0 loop n += 1 until 0 // expect n = 0",
  "empty.rplpp": "",
  "plain.rplpp": PROGRAM,
  "notes.txt": "// expect nothing",
};

testInFolder("the command tests a folder", FOLDER, async ({ folder, cli }) => {
  Deno.symlinkSync(".", `${folder}/loop`);
  const { status, out } = await cli("test a.rplpp . --max-steps 9999");
  assert.equal(status, 1);
  assert.match(out, /^ok +a.rplpp\nFAIL +b.rplpp\n +line 2: expected n = 4\n +actual +n = 3\nFAIL +endless.rplpp\n/);
  assert.match(out, /step-limit[^]*\n1 passed, 2 failed\n$/);

  const passing = await cli("test a.rplpp --json");
  const { passed, failed, files: [{ file, verdicts }] } = JSON.parse(passing.out);
  assert.deepEqual([passing.status, passed, failed, file, verdicts.length], [0, 1, 0, "a.rplpp", 1]);
  assert.equal((await cli("test plain.rplpp")).status, 2);
});
