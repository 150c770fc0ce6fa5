import { assert } from "./support/assert.ts";
import { filesIn, read } from "./support/files.ts";

/** What each folder of `lib` builds on. It may also import whatever those may. */
const BELOW = {
  cli: ["api"],
  api: ["debug"],
  debug: ["run"],
  run: ["state", "vm"],
  state: ["codegen"],
  codegen: ["optimise", "pisa"],
  optimise: ["check"],
  check: ["syntax"],
  vm: ["pisa"],
  syntax: ["diagnostics"],
  pisa: ["diagnostics"],
  diagnostics: [],
};

const reach = (layer) => [layer, ...BELOW[layer].flatMap(reach)];
const layerOf = (path) => path.split("/")[1];
const sources = new Map(
  filesIn("lib", ".ts").map((path) => [path, read(path).replace(/\/\*\*[^]*?\*\/|^ *\/\/.*/gm, "")]),
);

function importsOf(path, text) {
  return [...text.matchAll(/(?:from |import\()"([^"]+)"/g)]
    .map(([, name]) => name.startsWith(".") ? new URL(name, `file:///${path}`).pathname.slice(1) : name);
}

Deno.test("imports point one way", () => {
  for (const [path, text] of sources) {
    const strays = importsOf(path, text).filter((name) => !reach(layerOf(path)).includes(layerOf(name)));
    const isAllowed = (name) => path === "lib/cli/builtins.ts" && name.startsWith("node:");
    assert.deepEqual({ path, strays: strays.filter((name) => !isAllowed(name)) }, { path, strays: [] });
  }
});

Deno.test("only the command line touches its surroundings", () => {
  const touching = [...sources].filter(([, text]) => /\b(Deno|process|console|globalThis)\./.test(text));
  assert.deepEqual([...new Set(touching.map(([path]) => layerOf(path)))], ["cli"]);
});

Deno.test("every file and every export is used", () => {
  const users = [...sources, ...["mod.ts", "main.ts", ...filesIn("tests", ".ts")].map((path) => [path, read(path)])];
  const unused = [...sources].flatMap(([path, text]) => {
    const importers = users.filter(([user, text]) => importsOf(user, text).includes(path)).map(([, text]) => text)
      .join();
    const names = [...text.matchAll(/^export (?:async )?(?:function\*?|const|class) (\w+)/gm)].map(([, name]) => name);
    return importers ? names.filter((name) => !new RegExp(`\\b${name}\\b`).test(importers)) : [path];
  });
  assert.deepEqual(unused, []);
});
