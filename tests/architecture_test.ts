import { assert } from "./support/assert.ts";
import { filesIn, read } from "./support/files.ts";

/** The folders of `lib`. Each may import from those after it. */
const FOLDERS = [
  "cli",
  "protocols",
  "api",
  "editor",
  "debug",
  "run",
  "state",
  "codegen",
  "heap",
  "imports",
  "optimise",
  "std",
  "vm",
  "check",
  "syntax",
  "pisa",
  "diagnostics",
];
/** These know ROOPL++ and nothing of the machine, and those the other way round. */
const LANGUAGE = ["optimise", "std", "check", "syntax"];
const MACHINE = ["vm", "pisa"];

function reach(folder) {
  assert.ok(FOLDERS.includes(folder), `lib/${folder} has no place in the list`);
  const foreign = LANGUAGE.includes(folder) ? MACHINE : MACHINE.includes(folder) ? LANGUAGE : [];
  return FOLDERS.slice(FOLDERS.indexOf(folder)).filter((below) => !foreign.includes(below));
}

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
    const isAllowed = (name) =>
      layerOf(path) === "protocols" ? /^(node|npm):/.test(name) : path === "lib/cli/builtins.ts" && /^node:/.test(name);
    assert.deepEqual({ path, strays: strays.filter((name) => !isAllowed(name)) }, { path, strays: [] });
  }
});

Deno.test("only the command line touches its surroundings", () => {
  const touching = [...sources].filter(([, text]) => /\b(Deno|process|console|globalThis)\./.test(text));
  assert.deepEqual([...new Set(touching.map(([path]) => layerOf(path)))], ["cli"]);
});

Deno.test("every file and every export is used", () => {
  const outside = ["mod.ts", "main.ts", ...filesIn("tests", ".ts"), ...filesIn("editors", ".ts")];
  const users = [...sources, ...outside.map((path) => [path, read(path)])];
  const entries = Object.values(JSON.parse(read("deno.json")).exports);
  const unused = [...sources].filter(([path]) => !entries.includes(`./${path}`)).flatMap(([path, text]) => {
    const importers = users.filter(([user, text]) => importsOf(user, text).includes(path)).map(([, text]) => text)
      .join();
    const names = [...text.matchAll(/^export (?:async )?(?:function\*?|const|class) (\w+)/gm)].map(([, name]) => name);
    return importers ? names.filter((name) => !new RegExp(`\\b${name}\\b`).test(importers)) : [path];
  });
  assert.deepEqual(unused, []);
});

Deno.test("no files import each other in a circle, not even for types", () => {
  const cleared = new Set();
  function visit(path, trail) {
    if (cleared.has(path) || !sources.has(path)) return;
    assert.ok(!trail.includes(path), [...trail.slice(trail.indexOf(path)), path].join(" imports "));
    for (const name of importsOf(path, sources.get(path))) visit(name, [...trail, path]);
    cleared.add(path);
  }
  for (const path of sources.keys()) visit(path, []);
});
