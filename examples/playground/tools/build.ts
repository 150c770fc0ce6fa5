// Writes the static site to `dist/`.
import { fileURLToPath } from "node:url";
import type { Example } from "../page/menu.ts";
import { readLessons, readSyntax } from "./manual.ts";

const root = new URL("../", import.meta.url);
const dist = new URL("dist/", root);

async function bundle(entry: string, output: string): Promise<void> {
  const { success } = await new Deno.Command(Deno.execPath(), {
    args: ["bundle", "--quiet", "--platform=browser", "--minify", `--output=dist/${output}`, entry],
    cwd: fileURLToPath(root),
  }).spawn().status;
  if (!success) Deno.exit(1);
}

function readExamples(): Example[] {
  const folder = new URL("../", root);
  const files = [...Deno.readDirSync(folder)].map(({ name }) => name).filter((name) => name.endsWith(".rplpp"));
  return files.sort().map((file) => ({
    name: file.replace(/\.rplpp$/, ""),
    source: Deno.readTextFileSync(new URL(file, folder)),
  }));
}

Deno.mkdirSync(dist, { recursive: true });
for (const { name } of Deno.readDirSync(dist)) Deno.removeSync(new URL(name, dist), { recursive: true });
for (const { name } of Deno.readDirSync(new URL("static/", root))) {
  Deno.copyFileSync(new URL(`static/${name}`, root), new URL(name, dist));
}
const texts = { examples: readExamples(), lessons: readLessons(), syntax: readSyntax() };
Deno.writeTextFileSync(new URL("texts.json", dist), JSON.stringify(texts));
await bundle("page/main.ts", "page.js");
await bundle("worker/main.ts", "worker.js");
