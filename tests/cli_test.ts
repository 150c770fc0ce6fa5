import { parseInvocation } from "../lib/cli/commands.ts";
import { assert } from "./support/assert.ts";
import { execute, start, testInFolder } from "./support/command.ts";
import { read, ROOT } from "./support/files.ts";

const DOUBLE = 'class P\n    int n\n    int twice\n\n    method main()\n        print("é")\n        twice += n * 2\n';
const FAULTY = "class P int x method main()\nx += 1 / 0\n";
const ENDLESS = 'class P int x method main() from x = 0 loop\nx += 1\nprint("line\\n")\nuntil x = -1\n';
const files = { "a.rplpp": DOUBLE, "fault.rplpp": FAULTY, "bad.rplpp": "class P method main() x = 1" };

testInFolder("run prints the output and then the fields", files, async ({ cli }) => {
  assert.deepEqual(await cli("run a.rplpp --set n=-0x10"), { status: 0, out: "é\nn = -16\ntwice = -32\n", err: "" });
  assert.match(
    (await cli("run - --stats", DOUBLE)).out,
    /steps: \d+\n +own +with callees\n {2}P\.main .*%[^]*back in its first state/,
  );
});

testInFolder("one run's JSON is another's input", files, async ({ cli }) => {
  const { out } = await cli("run a.rplpp --json --set n=4");
  const { steps, ...rest } = JSON.parse(out);
  assert.deepEqual(rest, { version: 1, fields: { n: 4, twice: 8 }, heap: [], output: "é", warnings: [], errors: [] });
  const back = JSON.parse((await cli("run a.rplpp --json --reverse --input -", out)).out);
  assert.deepEqual([back.fields, back.steps], [{ n: 4, twice: 0 }, steps]);
});

testInFolder("each kind of failure has its exit status, and its JSON", files, async ({ cli }) => {
  const failures = [
    ["run bad.rplpp", 1, "irreversible-update"],
    ["check a.rplpp --strict", 1, "dialect"],
    ["run a.rplpp --revers", 2, "usage"],
    ["run a.rplpp --heap many", 2, "usage"],
    ["run a.rplpp --engine jit", 2, "usage"],
    ["run a.rplpp --set m=1", 2, "bad-state"],
    ["run a.rplpp --input a.rplpp", 2, "bad-state"],
    ["run missing.rplpp", 2, "unreadable-input"],
    ["run fault.rplpp", 3, "division-by-zero"],
    ["run a.rplpp --max-steps 5", 3, "step-limit"],
  ];
  for (const [line, status, code] of failures) {
    const [plain, json] = await Promise.all([cli(line), cli(`${line} --json`)]);
    assert.deepEqual([line, plain.status, plain.out, plain.err.split(":")[0]], [line, status, "", `error[${code}]`]);
    assert.deepEqual([json.status, JSON.parse(json.out).errors[0].code, json.err], [status, code, ""]);
  }
});

testInFolder("help and version", {}, async ({ cli }) => {
  assert.equal((await cli("--version")).out, `rooplpp ${JSON.parse(read("deno.json")).version}\n`);
  assert.match((await cli("--help")).out, /Usage: rooplpp COMMAND/);
  assert.match((await cli("compile --help")).out, /-o, --output OUT/);
  assert.match((await cli("chek a")).err, /did you mean `check`/);
  assert.equal((await cli("")).status, 2);
});

testInFolder("compile writes a .pal with the source in it, and never over a source", files, async ({ cli, folder }) => {
  assert.equal((await cli("compile a.rplpp")).status, 0);
  assert.match(Deno.readTextFileSync(`${folder}/a.pal`), /^; 7: twice \+= n \* 2$/m);
  assert.equal((await cli("run a.pal")).out, "é\nn = 0\ntwice = 0\n");
  assert.equal((await cli("run a.pal --reverse")).status, 2);
  assert.equal((await cli("compile a.rplpp -o a.rplpp")).status, 2);
  assert.equal(Deno.readTextFileSync(`${folder}/a.rplpp`), DOUBLE);
});

testInFolder("several files are one program", {
  "a.rplpp": "class P Q q method main() new Q q call q::m()",
  "b.rpl": "class Q int x\nmethod m() x += 1 / x",
}, async ({ cli }) => {
  assert.match((await cli("check a.rplpp b.rpl")).err, /--> b\.rpl:2:/);
});

const utf16 = (text) => new Uint8Array(Uint16Array.from(text, (character) => character.charCodeAt(0)).buffer);
const withComment = (...bytes) => new Uint8Array([47, 47, ...bytes, 10, ...new TextEncoder().encode(DOUBLE)]);
const saved = {
  "bom.rplpp": `\ufeff${DOUBLE}`,
  "utf16.rplpp": utf16(`\ufeff${DOUBLE.replaceAll("\n", "\r\n")}`),
  "cr.rplpp": `// comment\r${DOUBLE.trimEnd().replaceAll("\n", "\r")}`,
  "spaces.rplpp": DOUBLE.replaceAll("    ", "\t\u3000").replaceAll(" ", "\u00a0"),
  "latin1.rplpp": withComment(0xe6, 0xf8, 0xe5),
  "シフト.rplpp": withComment(0x82, 0xa0, 0x95, 0x5c),
};

testInFolder(
  "files as people save them give one result",
  { ...saved, "state.json": utf16('\ufeff{"fields":{"n":1}}') },
  async ({ cli }) => {
    for (const name of Object.keys(saved)) {
      assert.deepEqual([name, (await cli(`run ${name} --input state.json`)).out], [name, "é\nn = 1\ntwice = 2\n"]);
    }
  },
);

testInFolder(
  "what is no program gets one plain line",
  { empty: "", binary: Uint8Array.of(127, 69, 0, 0, 1) },
  async ({ cli }) => {
    const reasons = {
      empty: "it is empty",
      binary: "it is not a text file",
      ".": "it is a folder",
      gone: "there is no such file",
    };
    for (const [name, reason] of Object.entries(reasons)) {
      assert.equal((await cli(`run ${name}`)).err, `error[unreadable-input]: cannot read ${name}: ${reason}\n`);
    }
  },
);

const UNTIDY = DOUBLE.replace(" += n * ", "+=n*");
testInFolder("fmt keeps a file's encoding, and leaves alone what it cannot keep", {
  "utf16.rplpp": utf16(`\ufeff${UNTIDY.replaceAll("\n", "\r\n")}`),
  "latin1.rplpp": withComment(0xe6, 10, 10, 10),
  "bad.rplpp": files["bad.rplpp"],
}, async ({ cli, folder }) => {
  const contents = () =>
    [...Deno.readDirSync(folder)].map(({ name }) => name).sort().map((name) => Deno.readFileSync(`${folder}/${name}`));
  const [bad, latin1] = contents();
  assert.deepEqual(await cli("fmt --check utf16.rplpp"), { status: 1, out: "utf16.rplpp\n", err: "" });
  assert.equal((await cli("fmt bad.rplpp latin1.rplpp utf16.rplpp")).status, 2);
  assert.deepEqual(contents(), [bad, latin1, saved["utf16.rplpp"]]);
  assert.equal((await cli("fmt -", UNTIDY)).out, DOUBLE);
});

Deno.test("a flag's value may follow it in any of the usual ways, and `--` ends the flags", () => {
  const parse = (line) => parseInvocation("compile", ["output", "unchecked", "heap", "help"], line.split(" "));
  for (const form of ["-o a=b", "-oa=b", "-o=a=b", "--output a=b", "--output=a=b"]) {
    assert.deepEqual(parse(`x ${form} -`), { files: ["x", "-"], flags: { output: ["a=b"] } });
  }
  assert.deepEqual(parse("-ho - --heap -1 -- --unchecked -o"), {
    files: ["--unchecked", "-o"],
    flags: { help: [""], output: ["-"], heap: ["-1"] },
  });
  for (const line of ["-o", "--output=", "--heap --unchecked"]) assert.throws(() => parse(line), /needs a value/);
  assert.throws(() => parse("--unchecked=yes"), /takes no value/);
  assert.throws(() => parse("-hx"), /has no flag `-x`/);
});

testInFolder("without permission, the message says which flag to add", files, async ({ folder }) => {
  const deno = (...args) => execute(Deno.execPath(), ["run", "--no-prompt", ...args], { cwd: folder });
  assert.match((await deno(`${ROOT}main.ts`, "run", "a.rplpp")).err, /add -R/);
  assert.match((await deno("-R", `${ROOT}main.ts`, "compile", "a.rplpp")).err, /add -W/);
});

testInFolder("a long run prints as it goes, ends quietly with its reader, and says where Ctrl-C found it", {
  "a.rplpp": ENDLESS,
}, async ({ folder }) => {
  const launch = () => start(Deno.execPath(), ["run", "-R", `${ROOT}main.ts`, "run", "a.rplpp"], { cwd: folder });
  const ending = async (child) => {
    await child.stdin.close();
    return [await new Response(child.stderr).text(), (await child.status).code];
  };
  const unread = launch();
  for await (const chunk of unread.stdout) if (chunk.length > 0) break;
  assert.deepEqual(await ending(unread), ["", 0]);

  if (Deno.build.os === "windows") return;
  const interrupted = launch();
  let bytes = 0;
  for await (const { length } of interrupted.stdout) {
    if (bytes < 2 ** 23 && (bytes += length) >= 2 ** 23) interrupted.kill("SIGINT");
  }
  const [message, status] = await ending(interrupted);
  assert.match(message, /^error\[interrupted\].*\n.*a\.rplpp:[1-4]:/);
  assert.equal(status, 130);
});
