import { Workspace } from "../../lib/editor/workspace.ts";

/** Analyses `main.rplpp` among other files. `‸` marks the cursor, and a second one the end of a selection. */
export function edit(marked, others = {}) {
  const files = { ...others, "main.rplpp": marked.replaceAll("‸", "") };
  const workspace = new Workspace({ read: (name) => files[name], names: () => Object.keys(files) });
  const analysis = workspace.analyse("main.rplpp");
  const file = analysis.fileSpan("main.rplpp");
  const offset = file.start + marked.indexOf("‸");
  const selection = { start: offset, end: file.start + marked.replace("‸", "").indexOf("‸") };
  /** The file's text after some edits. */
  const applied = (edits) =>
    edits.toSorted((a, b) => b.span.start - a.span.start).reduce(
      (all, { span, text }) => all.slice(0, span.start - file.start) + text + all.slice(span.end - file.start),
      files["main.rplpp"],
    );
  return { files, workspace, analysis, offset, selection, applied };
}

/** The texts after a rename. */
export function renamedIn(files, locations, name) {
  const lines = Object.fromEntries(Object.entries(files).map(([file, text]) => [file, text.split("\n")]));
  const backwards = locations.toSorted((a, b) => b.range.start.character - a.range.start.character);
  for (const { file, range: { start, end } } of backwards) {
    const line = lines[file][start.line];
    lines[file][start.line] = line.slice(0, start.character) + name + line.slice(end.character);
  }
  return Object.fromEntries(Object.entries(lines).map(([file, lines]) => [file, lines.join("\n")]));
}
