// Names of files are paths or URLs. There is no file system here, so all of this is done on their text.

/** What a name that is not relative starts with: `/`, `C:\`, `file:///`. */
const ROOT = /^([a-z][a-z0-9+.-]*:)?[\\/]+/i;

/** The name of the file that `path` means in the file `from`. */
export function nameFrom(from: string, path: string): string {
  const folder = from.slice(0, Math.max(from.lastIndexOf("/"), from.lastIndexOf("\\")) + 1);
  return tidyName(ROOT.test(path) ? path : folder + path);
}

/** One spelling for all of `a/b`, `./a//b`, `a\b` and `a/c/../b`. */
export function tidyName(name: string): string {
  const root = ROOT.exec(name)?.[0] ?? "";
  const parts: string[] = [];
  for (const part of name.slice(root.length).split(/[\\/]/)) {
    if (part === ".." && (parts.length > 0 ? parts.at(-1) !== ".." : root)) parts.pop();
    else if (part !== "" && part !== ".") parts.push(part);
  }
  return root.replaceAll("\\", "/") + parts.join("/");
}
