// Each way of getting the tool, tried on a fresh clone outside the checkout. `deno task test:shipping` runs this file.
import { delimiter, dirname } from "node:path";
import { pathToFileURL } from "node:url";
import { assert } from "./support/assert.ts";
import { execute, start, testInFolder } from "./support/command.ts";
import { filesIn, read, ROOT } from "./support/files.ts";
import { frame } from "./support/protocol.ts";

const FIBONACCI = "n = 10\nresult = 55\n";
const STACK = `import "std/list"
  class Program Stack stack int top method main() new Stack stack call stack::pushCopy(7) call stack::pop(top)`;
const POPPED = "stack = Stack { size: 0, top: nil }\ntop = 7\n";
const readmeLine = (pattern) => read("README.md").split("\n").find((line) => pattern.test(line));

/** For each server, a session that is piped into it, and what must be among its answers. */
const textDocument = { uri: "untitled:stack" };
const SESSIONS = {
  lsp: {
    messages: [
      { id: 1, method: "initialize", params: { capabilities: {} } },
      { method: "textDocument/didOpen", params: { textDocument: { ...textDocument, version: 1, text: STACK } } },
      { id: 2, method: "textDocument/hover", params: { textDocument, position: { line: 1, character: 17 } } },
      { id: 3, method: "shutdown" },
    ].map((message) => ({ jsonrpc: "2.0", ...message })),
    answer: /class Stack/,
  },
  dap: {
    messages: [
      { command: "initialize", arguments: {} },
      { command: "launch", arguments: { program: "stack.rplpp" } },
      { command: "configurationDone" },
      { command: "disconnect" },
    ].map((request, index) => ({ type: "request", seq: index + 1, ...request })),
    answer: /top = 7/,
  },
};

/** A test with a clone in `clone`, an example in `elsewhere`, and a shell whose commands must succeed. */
function testClone(name, body) {
  testInFolder(name, {}, async ({ folder }) => {
    const PATH = [`${folder}/bin`, dirname(Deno.execPath()), Deno.env.get("PATH")].join(delimiter);
    const env = { PATH, DENO_INSTALL_ROOT: folder };
    const shell = async (cwd, command) => {
      const { status, out, err } = await execute("sh", ["-c", command], { cwd: `${folder}/${cwd}`, env });
      assert.equal(status, 0, `${command}\n${err}`);
      return out;
    };
    await shell(".", `git clone -q ${pathToFileURL(ROOT)} clone && mkdir elsewhere`);
    await shell("elsewhere", "cp ../clone/examples/fibonacci.rplpp .");
    Deno.writeTextFileSync(`${folder}/elsewhere/stack.rplpp`, STACK);
    const assertServes = async (command) => {
      for (const [name, { messages, answer }] of Object.entries(SESSIONS)) {
        Deno.writeTextFileSync(`${folder}/elsewhere/session`, messages.map(frame).join(""));
        assert.match(await shell("elsewhere", `${command} ${name} < session`), answer);
      }
    };
    await body({ folder, shell, assertServes });
  });
}

testClone("the README's first command", async ({ shell }) => {
  assert.equal(await shell("clone", readmeLine(/^npx .* run -R/)), FIBONACCI);
});

testClone(
  "the installed command works anywhere, and may only read and write",
  async ({ folder, shell, assertServes }) => {
    await shell("clone", readmeLine(/^deno install/));
    assert.equal(await shell("elsewhere", "rooplpp compile fibonacci.rplpp && rooplpp run fibonacci.pal"), FIBONACCI);
    assert.equal(await shell("elsewhere", "rooplpp run stack.rplpp"), POPPED);
    assert.doesNotMatch(await shell("elsewhere", "DENO_DIR=cache rooplpp run stack.rplpp && find cache"), /vscode/);
    await assertServes("DENO_DIR=cache rooplpp");
    const permissions = Deno.readTextFileSync(`${folder}/bin/rooplpp`).match(/--allow-\w+| -A\b/g);
    assert.deepEqual(permissions, ["--allow-read", "--allow-write"]);
  },
);

testClone("the package holds only the tool, and works under Deno and Node", async ({ folder, shell, assertServes }) => {
  await shell("clone", "deno publish --dry-run && deno pack -o ../package.tgz");
  const strays = (await shell(".", "tar tzf package.tgz")).trim().split("\n")
    .filter((path) => !/^package\/lib\/std\/\w+\.rplpp$/.test(path))
    .filter((path) => !/^package\/(package\.json|LICENSE|README\.md|(main|mod|lib\/.*)\.(js|d\.ts))$/.test(path));
  assert.deepEqual(strays, []);

  Deno.writeTextFileSync(`${folder}/elsewhere/package.json`, '{ "type": "module" }');
  const script = `import { compile, run } from "@rooplpp/rooplpp";
    const { text } = compile(${JSON.stringify(read("examples/fibonacci.rplpp"))});
    const { top } = run(${JSON.stringify(STACK)}).fields;
    console.log(JSON.stringify({ ...run(text ?? "", { engine: "wasm" }).fields, top }));`;
  for (const name of ["use.js", "use.ts"]) Deno.writeTextFileSync(`${folder}/elsewhere/${name}`, script);
  await shell("elsewhere", "npm install --prefer-offline --no-audit ../package.tgz");
  for (const command of ["node use.js", "deno run --check use.ts"]) {
    assert.deepEqual(JSON.parse(await shell("elsewhere", command)), { n: 10, result: 55, top: 7 });
  }
  assert.equal(await shell("elsewhere", "deno run -R npm:@rooplpp/rooplpp/cli run fibonacci.rplpp"), FIBONACCI);
  assert.equal(await shell("elsewhere", "deno run -R npm:@rooplpp/rooplpp/cli run stack.rplpp"), POPPED);
  await assertServes("deno run -RW npm:@rooplpp/rooplpp/cli");
});

testClone("the bundle runs with the source gone", async ({ shell, assertServes }) => {
  await shell("clone", "deno bundle -o ../elsewhere/rooplpp.js main.ts");
  for (const name in SESSIONS) await shell("clone", `deno bundle -o ../elsewhere/${name}.js lib/cli/${name}.ts`);
  await shell(".", "rm -rf clone");
  assert.equal(await shell("elsewhere", "deno run -R rooplpp.js run --engine wasm fibonacci.rplpp"), FIBONACCI);
  assert.equal(await shell("elsewhere", "deno run -R rooplpp.js run stack.rplpp"), POPPED);
  await assertServes("deno run -RW rooplpp.js");
});

// With `deno` for a runtime nothing is downloaded, but the file does not run.
testClone("the binary embeds every module", async ({ folder, shell }) => {
  await shell("clone", `DENORT_BIN="${Deno.execPath()}" deno task compile`);
  const binary = Deno.readFileSync(`${folder}/clone/dist/rooplpp`);
  const tail = new TextDecoder().decode(binary.subarray(Deno.statSync(Deno.execPath()).size - 2 ** 20));
  const missing = filesIn("lib", ".ts").filter((path) => {
    const text = Deno.readTextFileSync(`${folder}/clone/${path}`);
    return /^export (async|class|const|enum|function)/m.test(text) && !tail.includes(text);
  });
  // No command needs this part of the library.
  assert.deepEqual(missing, ["lib/api/tokens.ts"]);
  assert.ok(tail.includes("function createConnection(connectionFactory"), "the language server's library");
});

testClone("the playground is served", async ({ folder, shell }) => {
  const server = start(Deno.execPath(), ["task", "playground", "0"], { cwd: `${folder}/clone` });
  try {
    let [said, url] = ["", undefined];
    for await (const text of server.stdout.pipeThrough(new TextDecoderStream()).values({ preventCancel: true })) {
      if ((url = /http:\S+\/\s/.exec(said += text)?.[0])) break;
    }
    assert.match(await (await fetch(url)).text(), /<title>.*ROOPL/);
  } finally {
    server.kill();
    await server.status;
  }
  assert.equal(await shell("clone", "git status --porcelain"), "");
});

testClone("the benchmarks run", async ({ shell }) => {
  assert.match(await shell("clone", "deno task bench"), /free-list hit/);
  assert.match(
    await shell("clone", "deno run -A bench/compare.ts rounds=1 'twin=deno run -R main.ts run'"),
    /^\| sort +\| 300 \| [\d.]+ s/m,
  );
});
