// The packaged grammars, in the engine that VS Code uses, against the compiler's own reading.
import { createRequire } from "node:module";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";
import { MNEMONICS } from "../../../lib/pisa/reader.ts";
import { compile, tokenize } from "../../../mod.ts";
import { assert } from "../../../tests/support/assert.ts";
import { filesIn, read } from "../../../tests/support/files.ts";

const engine = import.meta.resolve("vscode-oniguruma");
await oniguruma.loadWASM(Deno.readFileSync(createRequire(engine).resolve("./onig.wasm")));
const registry = new textmate.Registry({
  onigLib: { createOnigScanner: oniguruma.createOnigScanner, createOnigString: oniguruma.createOnigString },
  loadGrammar: (scope) => JSON.parse(read(`editors/vscode/dist/extension/${scope.split(".")[1]}.grammar.json`)),
});
const [rooplpp, pisa] = [await registry.loadGrammar("source.rooplpp"), await registry.loadGrammar("source.pisa")];

/** The outermost scope of each UTF-16 unit. */
function scopesOf(grammar, text) {
  let state = textmate.INITIAL;
  return text.split("\n").flatMap((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    const scopes = Array(line.length + 1).fill("");
    for (const { startIndex, endIndex, scopes: [, scope = ""] } of tokens) scopes.fill(scope, startIndex, endIndex);
    return scopes;
  });
}

/** The pieces of a text that have a scope. */
function piecesIn(grammar, text, scope) {
  const scopes = scopesOf(grammar, text);
  return text.split("").map((unit, at) => scopes[at].startsWith(scope) ? unit : " ").join("").trim().split(/ +/);
}

const SCOPES = {
  keyword: /^(keyword\.control|storage|constant\.language|variable\.language)/,
  name: /^(variable\.other|entity)/,
  number: /^constant\.numeric/,
  string: /^string/,
  comment: /^comment/,
  symbol: /^(keyword\.operator|punctuation|$)/,
};

const AWKWARD = `const end' = 0x1F + 'a' + '\\''
class for inherits case
    int end
    int[] put
    method show(int in, for apply) // "no string"
        end += in + end' put[0] ^= -end apply.end <=> end
        call apply::show(end, nil)
        print("// no comment \\" 😀", this.end, 0b1)
        for i in (1..end) do skip end
`;

Deno.test("every token is coloured as what the compiler takes it for", () => {
  const paths = ["examples", "lib/std", "bench"].flatMap((folder) => filesIn(folder, ".rplpp"));
  assert.ok(paths.length > 10);
  for (const text of [AWKWARD, ...paths.map(read)]) {
    const scopes = scopesOf(rooplpp, text);
    const wrong = tokenize(text)
      .filter(({ kind, start, end }) => !scopes.slice(start, end).every((scope) => SCOPES[kind].test(scope)))
      .map(({ kind, start }) => `${kind} as ${scopes[start]}: ${text.slice(start, start + 30)}`);
    assert.deepEqual(wrong, []);
  }
});

Deno.test("classes and methods stand out from variables", () => {
  const text = `class A inherits B
    C[] c
    method m(D d, int e)
        local E f = nil
        new F[e] c
        copy G c d
        put e c
        call n(d) uncall d::o()
        delocal f = nil`;
  assert.deepEqual(piecesIn(rooplpp, text, "entity.name.type"), [..."ABCDEFG"]);
  assert.deepEqual(piecesIn(rooplpp, text, "entity.name.function"), [..."mno"]);
});

Deno.test("a string that is left open ends with its line", () => {
  assert.deepEqual(piecesIn(rooplpp, 'print("a\nskip', "keyword"), ["print", "skip"]);
});

Deno.test("a .pal has instructions, labels, registers and numbers", () => {
  const mnemonics = [...MNEMONICS.keys()];
  assert.deepEqual(piecesIn(pisa, mnemonics.join("\n"), "keyword"), mnemonics);
  const text = "add: addi $3, -0x10 ; BRA\n BRA add\n.start l_1";
  const pieces = ["keyword", "entity", "variable.language", "constant", "variable.other", "comment"]
    .map((scope) => piecesIn(pisa, text, scope).join(" "));
  assert.deepEqual(pieces, ["addi BRA .start", "add:", "$3", "-0x10", "add l_1", "; BRA"]);

  const compiled = compile(read("examples/fibonacci.rplpp")).text;
  const scopes = scopesOf(pisa, compiled);
  assert.deepEqual(compiled.split("").filter((unit, at) => /\S/.test(unit) && !scopes[at]), []);
});
