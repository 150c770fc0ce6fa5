// Finds the browser for the playground's tests and the extension's.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

export function findChromium(): string {
  const folders = Deno.env.get("PATH")?.split(delimiter) ?? [];
  const found = Deno.env.get("CHROMIUM") ??
    ["chromium", "chromium-browser", "google-chrome"]
      .flatMap((name) => folders.map((folder) => join(folder, name))).find((path) => existsSync(path));
  if (!found) throw new Error("These tests need Chromium: put it on PATH, or name it in the variable CHROMIUM.");
  return found;
}
