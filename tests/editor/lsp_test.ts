// `rooplpp lsp` through its standard streams, with reading and writing as its only permissions.
import { fileURLToPath, pathToFileURL } from "node:url";
import { assert } from "../support/assert.ts";
import { execute, rooplpp, start, testInFolder } from "../support/command.ts";
import { ROOT } from "../support/files.ts";
import { frame, Peer } from "../support/protocol.ts";

const CAPABLE = {
  textDocument: {
    completion: { completionItem: { snippetSupport: true } },
    documentSymbol: { hierarchicalDocumentSymbolSupport: true },
  },
};

class Editor extends Peer {
  texts = {};
  count = 0;

  constructor(folder) {
    super(start(Deno.execPath(), ["run", "-q", "--no-config", "-RW", `${ROOT}main.ts`, "lsp", "--stdio"]));
    this.uri = (name) => name.includes(":") ? name : pathToFileURL(`${folder}/${name}`).href;
  }

  notify(method, params) {
    return this.send({ jsonrpc: "2.0", method, params });
  }

  async request(method, params) {
    const id = ++this.count;
    await this.send({ jsonrpc: "2.0", id, method, params });
    const { result, error } = await this.receive((message) => message.id === id);
    return error ?? result;
  }

  async open(name, text) {
    this.texts[name] = text;
    await this.notify("textDocument/didOpen", { textDocument: { uri: this.uri(name), version: 0, text } });
    return this.diagnostics(name);
  }

  change(name, { range, newText }) {
    const [start, end] = [range.start, range.end].map(({ line, character }) =>
      this.texts[name].split(/(?<=\n)/).slice(0, line).join("").length + character
    );
    this.texts[name] = this.texts[name].slice(0, start) + newText + this.texts[name].slice(end);
    const textDocument = { uri: this.uri(name), version: ++this.count };
    return this.notify("textDocument/didChange", { textDocument, contentChanges: [{ range, text: newText }] });
  }

  async diagnostics(name) {
    return (await this.receive(({ params }) => params?.uri === this.uri(name))).params.diagnostics;
  }

  /** The range of the last occurrence of a word. */
  range(name, word) {
    const index = this.texts[name].lastIndexOf(word);
    const [start, end] = [index, index + word.length].map((offset) => {
      const lines = this.texts[name].slice(0, offset).split("\n");
      return { line: lines.length - 1, character: lines.at(-1).length };
    });
    return { start, end };
  }

  /** A request about a word, with the cursor at its end. */
  ask(method, name, word = "", more = {}) {
    const range = this.range(name, word);
    const params = { textDocument: { uri: this.uri(name) }, position: range.end, range, context: {}, ...more };
    return this.request(`textDocument/${method}`, params);
  }
}

const COUNTER = `class Counter
    int count

    // Adds <b>\`amount\`.
    method add(int amount)
        count += amount
`;
const MAIN = `\ufeffimport "a b/counter.rplpp" import "std/list"
class Program
  int total
  Stack stack
  Counter counter
  method main()
    if total = 0 then
      print("🙂 合計 é") totl += 1
      call counter::add(total)
    fi total = 1
`.replaceAll("\n", "\r\n");

testInFolder("a session with every request", {}, async ({ folder }) => {
  Deno.mkdirSync(`${folder}/a b`);
  const [main, counter, other] = ["main.rplpp", "a b/counter.rplpp", "a b/other.rplpp"];
  Deno.writeTextFileSync(`${folder}/${counter}`, COUNTER);
  Deno.writeTextFileSync(
    `${folder}/${other}`,
    'import "counter.rplpp" class C inherits Counter method add(int n) skip',
  );
  const editor = new Editor(folder);
  const range = (word) => editor.range(main, word);
  const ask = (method, word, more) => editor.ask(method, main, word, more);
  await editor.request("initialize", { processId: Deno.pid, rootUri: editor.uri(""), capabilities: CAPABLE });
  await editor.notify("initialized", {});

  const [problem] = await editor.open(main, MAIN);
  assert.deepEqual([problem.code, problem.severity, problem.range], ["unknown-name", 1, range("totl")]);
  assert.match(problem.message, /\nhint: did you mean `total`/);
  const [fix] = await ask("codeAction", "totl", { context: { only: ["quickfix"] } });
  assert.deepEqual([fix.title, fix.diagnostics], ["Replace `totl` with `total`", [problem]]);
  await editor.change(main, fix.edit.changes[editor.uri(main)][0]);
  assert.deepEqual(await editor.diagnostics(main), []);

  const [item] = await ask("completion", "counter::");
  assert.deepEqual([item.label, item.kind, item.detail], ["add", 2, "method add(int amount)"]);
  assert.equal((await ask("completion", 'import "'))[0].label, counter);
  assert.ok((await ask("completion", "then\r\n")).some(({ textEdit }) => /^local \$\{1:int\}/.test(textEdit.newText)));
  assert.equal(await ask("hover", "::add"), null);
  assert.equal(
    (await ask("hover", "::ad")).contents.value,
    "method of `Counter`\n\n```rooplpp\nmethod add(int amount)\n```\n\nAdds \\<b\\>`amount`.",
  );
  assert.equal((await ask("signatureHelp", "add(")).signatures[0].label, "add(int amount)");
  assert.deepEqual(await ask("documentHighlight", "fi"), ["if", "then", "fi"].map((word) => ({ range: range(word) })));
  assert.deepEqual((await ask("foldingRange")).at(-1), { startLine: 6, endLine: 8 });
  const [{ children }] = await ask("documentSymbol");
  assert.deepEqual([children.length, children[3].selectionRange], [4, range("main")]);
  assert.deepEqual((await editor.request("workspace/symbol", { query: "ADD" })).length, 2);

  assert.equal((await ask("definition", "::ad")).uri, editor.uri(counter));
  const standard = await ask("definition", "Stac");
  const copy = Deno.readTextFileSync(fileURLToPath(standard.uri));
  assert.match(copy.split("\n")[standard.range.start.line], /^class Stack/);
  assert.deepEqual(await editor.open(standard.uri, copy), []);
  assert.equal((await ask("references", "::ad", { context: { includeDeclaration: true } })).length, 3);
  assert.deepEqual(await ask("prepareRename", "::ad"), range("add"));
  const { changes } = await ask("rename", "::ad", { newName: "bump" });
  assert.deepEqual(Object.keys(changes).sort(), [counter, other, main].map(editor.uri));
  assert.deepEqual(changes[editor.uri(main)], [{ range: range("add"), newText: "bump" }]);
  assert.match((await ask("rename", "total", { newName: "stack" })).message, /declared twice/);

  const [inverse] = await ask("codeAction", "call counter::add(total)");
  assert.equal(inverse.edit.changes[editor.uri(main)][0].newText, "\r\n      uncall counter::add(total)");
  const options = { tabSize: 4, insertSpaces: true };
  const [indent] = await ask("onTypeFormatting", "then\r\n", { ch: "\n", options });
  assert.equal(indent.newText, " ".repeat(8));
  await editor.change(main, (await ask("formatting", "", { options }))[0]);
  assert.match(editor.texts[main], /^\ufeffimport [^]*é"\)\r\n {12}total \+= 1\r\n.*\r\n {8}fi total = 1\r\n$/);
  assert.deepEqual([await editor.diagnostics(main), await ask("formatting", "", { options })], [[], []]);

  const { text, line } = await editor.request("rooplpp/inverse", { textDocument: { uri: editor.uri(main) } });
  assert.match(text.split("\n").slice(line).join("\n"), /^class Program\n[^]*total -= 1/);

  // What is typed into an imported file counts at once, and no longer when that is closed without saving.
  await editor.open(counter, COUNTER.replace("int amount", "int amount, int times"));
  const [{ code, relatedInformation: [label] }] = await editor.diagnostics(main);
  assert.deepEqual([code, label.message, label.location.uri], ["argument-count", "declared here", editor.uri(counter)]);
  const refused = await editor.request("rooplpp/inverse", { textDocument: { uri: editor.uri(main) } });
  assert.match(refused.problem, /^main.rplpp:\d+: .*argument/);
  await editor.notify("textDocument/didClose", { textDocument: { uri: editor.uri(counter) } });
  assert.deepEqual([await editor.diagnostics(main), await editor.diagnostics(counter)], [[], []]);
  Deno.writeTextFileSync(`${folder}/${counter}`, `${COUNTER} nonsense += 1`);
  await editor.notify("workspace/didChangeWatchedFiles", { changes: [] });
  assert.equal((await editor.diagnostics(counter))[0].code, "unknown-name");

  // No input ends it.
  for (const nonsense of ["{", "null", "[1]", { method: "textDocument/didOpen" }, { method: "$/cancelRequest" }]) {
    await editor.send(nonsense);
  }
  assert.equal((await editor.receive(({ id }) => id === null)).error.code, -32700);
  assert.equal((await editor.request("no/such", {})).code, -32601);
  assert.ok((await editor.request("textDocument/hover", {})).code < 0);
  assert.equal(await ask("hover", "", { position: { line: 1e9, character: -1 } }), null);
  const deep = `class A A a method main() ${"a.".repeat(20_000)}`;
  for (const [index, text] of ["\0\ud800`", deep, `class A method f() ${"if 1 then ".repeat(5000)}`].entries()) {
    assert.notEqual((await editor.open(`untitled:${index}`, text))[0].code, "internal");
    assert.ok(Array.isArray(await editor.ask("completion", `untitled:${index}`)));
  }

  assert.equal(await editor.request("shutdown"), null);
  await editor.notify("exit");
  assert.equal((await editor.child.status).code, 0);
  assert.deepEqual(await editor.close(), { status: 0, err: "" });
  assert.throws(() => Deno.statSync(fileURLToPath(standard.uri)), Deno.errors.NotFound);
});

Deno.test("the server answers all that it was sent before its input closed, between bad headers too", async () => {
  const requests = Array.from({ length: 20 }, (_, id) => frame({ jsonrpc: "2.0", id, method: "no/such" }));
  const textDocument = { uri: "untitled:1", version: 1, text: "class A B b" };
  const open = frame({ jsonrpc: "2.0", method: "textDocument/didOpen", params: { textDocument } });
  const input = `${requests.join("noise\r\nContent-Length: -5\r\n\r\n{}")}${open}Content-Length: 9\r\n\r\n{`;
  const { status, out } = await rooplpp(["lsp"], { input });
  assert.deepEqual([status, out.match(/-32601/g).length, out.includes("unknown-class")], [1, 20, true]);
});

Deno.test("neither the library nor another command leads Deno to a package or to the server", async () => {
  for (const entry of ["main.ts", "mod.ts"]) {
    const { modules } = JSON.parse((await execute(Deno.execPath(), ["info", "--json", entry])).out);
    assert.deepEqual(modules.map(({ specifier }) => specifier).filter((name) => /^npm:|\/protocols\//.test(name)), []);
  }
});
