import { check, compile, Debugger, format, invert, renderDiagnostic, run } from "../mod.ts";
import { assert } from "./support/assert.ts";
import { testInFolder } from "./support/command.ts";
import { assertAllZero } from "./support/expectations.ts";

const MAIN = `import "lib/counter.rplpp"
import "./lib/../lib/step.rplpp"

class Program
    Counter counter

    method main()
        new Counter counter
        call counter::tick()
`;
const SHELF = {
  "app/main.rplpp": MAIN,
  "app/lib/counter.rplpp": `\ufeffimport "step.rplpp"\r\nimport "../main.rplpp"\r\nclass Counter\r\n    int count\r
    method tick()\r\n        count += STEP\r\n        count ^= 1\r\n        assert count < 100`,
  "app/lib/step.rplpp": "const STEP = 6 // no line break follows",
};

/** The program `app/main.rplpp`, and the names that it asked for. */
function project(changes = {}) {
  const [shelf, asked] = [{ ...SHELF, ...changes }, []];
  const readImport = (name) => asked.push(name) && shelf[name];
  return { files: [{ name: "app/main.rplpp", text: shelf["app/main.rplpp"] }], readImport, asked };
}

const places = ({ errors }) => errors.map(({ code, file, line, column }) => `${code} ${file}:${line}:${column}`);

Deno.test("imports are relative to their file, and each is read once", () => {
  const program = project();
  assert.deepEqual(run(program).heap, [{ type: "Counter", fields: { count: 7 } }]);
  assert.deepEqual(program.asked, ["app/lib/counter.rplpp", "app/lib/step.rplpp"]);
  assert.deepEqual(run(compile(program).text).errors, []);
});

Deno.test("the files given are found in any order, by paths or by URLs", () => {
  for (const root of ["./", "/home/", "C:\\", "file:///"]) {
    const files = Object.entries(SHELF).map(([name, text]) => ({ name: root + name, text }));
    for (const program of [files, files.toReversed(), [...files, ...files]]) {
      assert.deepEqual(check(program).errors, []);
    }
  }
  const twoTexts = ["class A", "class P A a method main() skip"].map((text) => ({ name: "same", text }));
  assert.deepEqual(check(twoTexts).errors, []);
});

Deno.test("mistakes and faults are reported in the imported file", () => {
  const mistaken = project({ "app/lib/step.rplpp": "const STEPS = 6" });
  assert.deepEqual(places(check(mistaken)), ["unknown-name app/lib/counter.rplpp:6:18"]);
  assert.match(renderDiagnostic(check(mistaken).errors[0], mistaken), /6 \| +count \+= STEP$/m);
  const [fault] = run(project({ "app/lib/step.rplpp": "const STEP = 600" })).errors;
  assert.deepEqual([fault.code, fault.file, fault.line], ["assertion", "app/lib/counter.rplpp", 8]);
  assert.match(fault.notes.join(), /called at app\/main.rplpp:9/);
});

Deno.test("a missing import is an error at each place that names it, and causes no others", () => {
  assert.deepEqual(places(check(project({ "app/lib/step.rplpp": undefined }))), [
    "missing-import app/lib/counter.rplpp:1:8",
    "missing-import app/main.rplpp:2:8",
  ]);
  const said = (path, readImport) => {
    const [{ message, hint }] = check({ files: [{ name: "a", text: `import "${path}"` }], readImport }).errors;
    return `${message}; ${hint}`;
  };
  assert.match(said("std/lists"), /did you mean `std\/list`/);
  assert.match(said("std/list.rplpp"), /leave out the extension/);
  assert.match(said("list"), /import "std\/list"/);
  assert.match(said("shapes", () => undefined), /no such file.*"shapes.rplpp"/);
  assert.match(said("a.pal", () => ""), /is a .pal file/);
  assert.match(said("b", () => assert.fail("the disk is on fire")), /the disk is on fire/);
  assert.match(said("b", () => Promise.resolve("")), /must return a string/);
  assert.match(said("b", () => 'import "deeper/b"'), /nested more than 1000 deep/);
  assert.equal(check({ files: [], readImport: 1 }).errors[0].code, "usage");
});

Deno.test("the inverse holds every imported file, inverted, and formatting follows none", () => {
  const stack = 'import "std/list" class P Stack s method main() new Stack s call s::pushCopy(1) call s::pushCopy(2)';
  for (const program of [project(), stack]) {
    const { text } = invert(program);
    assert.doesNotMatch(text, /^import/m);
    assertAllZero(run(text, { input: run(program) }));
  }
  const program = project();
  assert.deepEqual([format(program).text, program.asked], [MAIN, []]);
});

Deno.test("the debugger stops in imported files", () => {
  const { session } = Debugger.start(project());
  session.setBreakpoint("counter.rplpp:7");
  assert.equal(session.move("continue").reason, "breakpoint");
  assert.deepEqual([session.position.file, session.evaluate("count").value], ["app/lib/counter.rplpp", "count = 6"]);
});

Deno.test("`--strict` blames the import, not the standard library", () => {
  const { errors } = check('import "std/map"\nclass P int x method main() x += 1', { strict: true });
  assert.deepEqual(errors.map(({ file, line }) => [file, line]), [["program.rplpp", 1]]);
});

testInFolder("on the command line, a file counts once under all its names", {}, async ({ folder, cli }) => {
  Deno.mkdirSync(`${folder}/app/lib`, { recursive: true });
  for (const [name, text] of Object.entries(SHELF)) Deno.writeTextFileSync(`${folder}/${name}`, text);
  Deno.symlinkSync("app/main.rplpp", `${folder}/link.rplpp`);
  const done = { status: 0, out: "counter = Counter { count: 7 }\n", err: "" };
  assert.deepEqual(await cli(`run link.rplpp ./app/main.rplpp ${folder}/app/lib/step.rplpp`), done);
  assert.deepEqual(await cli("run -", 'import "app/main.rplpp"'), done);

  const { status, err } = await cli("check -", 'import "app/lib"\nimport "gone.rplpp"');
  assert.equal(status, 1);
  assert.match(err, /"app\/lib": it is a folder[^]*"gone.rplpp": there is no such file[^]*<stdin>:2:8/);
});
