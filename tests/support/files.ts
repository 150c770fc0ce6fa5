import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../../", import.meta.url));

/** A file of the project. */
export function read(path) {
  return Deno.readTextFileSync(ROOT + path);
}

/** The files with an extension in a folder of the project and below, in order. */
export function filesIn(folder, extension) {
  return [...Deno.readDirSync(ROOT + folder)].flatMap(({ name, isDirectory }) => {
    const path = `${folder}/${name}`;
    if (isDirectory) return ["node_modules", "dist"].includes(name) ? [] : filesIn(path, extension);
    return name.endsWith(extension) ? [path] : [];
  }).sort();
}
