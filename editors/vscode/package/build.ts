// Gathers the extension's files in `dist/extension/`, and packs them as `dist/rooplpp.vsix`.
import { fileURLToPath } from "node:url";
import { createVSIX } from "@vscode/vsce";
import { DENO_ON_NODE } from "../server/deno.ts";
import { PISA_EDITING, ROOPLPP_EDITING, SNIPPETS } from "./editing.ts";
import { PISA, ROOPLPP } from "./grammars.ts";
import { MANIFEST } from "./manifest.ts";

const root = fileURLToPath(new URL("../", import.meta.url));
const folder = `${root}dist/extension`;

/** Gives the bundle's text. It is not minified, so that a bug's stack trace can be read. */
async function bundle(name: string): Promise<string> {
  const output = `${folder}/${name}.js`;
  const { success } = await new Deno.Command(Deno.execPath(), {
    args: ["bundle", "--quiet", "--format=cjs", "--external=vscode", `--output=${output}`, `${name}/main.ts`],
    cwd: root,
  }).spawn().status;
  if (!success) Deno.exit(1);
  return Deno.readTextFileSync(output);
}

/** A bundle names each file that went into it, in a comment. The libraries' licences must go with them. */
function licencesOf(bundles: string): string {
  const libraries = new Set(bundles.match(/(?<=^\/\/ ).*\/npm\/.*?\/\d+\.\d+\.\d+[^/]*(?=\/)/gm));
  if (libraries.size === 0) throw new Error("the bundles do not say which libraries they hold");
  return Array.from(libraries, (path) => {
    const { name, version } = JSON.parse(Deno.readTextFileSync(`${root}${path}/package.json`));
    const licence = [...Deno.readDirSync(root + path)].find(({ name }) => /^licen[cs]e/i.test(name))!;
    return `==== ${name} ${version}\n\n${Deno.readTextFileSync(`${root}${path}/${licence.name}`)}`;
  }).join("\n\n");
}

Deno.mkdirSync(folder, { recursive: true });
for (const { name } of Deno.readDirSync(folder)) Deno.removeSync(`${folder}/${name}`);

const [client, server] = await Promise.all([bundle("client"), bundle("server")]);
for (const [use, error, member] of server.matchAll(/\bDeno\.(?:errors\.(\w+)|(\w+))/g)) {
  if (!(error ? error in DENO_ON_NODE.errors : member in DENO_ON_NODE)) throw new Error(`server/deno.ts lacks ${use}`);
}

const files = {
  "package.json": MANIFEST,
  "rooplpp.grammar.json": ROOPLPP,
  "pisa.grammar.json": PISA,
  "rooplpp.editing.json": ROOPLPP_EDITING,
  "pisa.editing.json": PISA_EDITING,
  "snippets.json": SNIPPETS,
};
for (const [name, value] of Object.entries(files)) {
  Deno.writeTextFileSync(`${folder}/${name}`, JSON.stringify(value, null, 2));
}
Deno.writeTextFileSync(`${folder}/NOTICES.txt`, licencesOf(client + server));
Deno.copyFileSync(`${root}README.md`, `${folder}/README.md`);
Deno.copyFileSync(`${root}../../LICENSE`, `${folder}/LICENSE`);

await createVSIX({
  cwd: folder,
  packagePath: `${root}dist/rooplpp.vsix`,
  dependencies: false,
  allowMissingRepository: true,
});
