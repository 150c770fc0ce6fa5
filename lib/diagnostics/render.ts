import type { Diagnostic, Label } from "./diagnostic.ts";
import type { Source } from "./source.ts";

export type Paint = (role: "error" | "warning" | "frame" | "strong", text: string) => string;

const TAB_WIDTH = 4;
/** A longer line is cut down to the part around its label. */
const MAX_LINE = 160;

/** The one place where a diagnostic becomes text. */
export function render(diagnostic: Diagnostic, source?: Source, paint: Paint = (_, text) => text): string {
  const { severity, code, message, file, line, column, labels, notes, hint } = diagnostic;
  const gutter = " ".repeat(Math.max(2, ...labels.map((label) => String(label.line).length)));
  const lines = [paint(severity, `${severity}[${code}]`) + paint("strong", `: ${printable(message)}`)];
  if (file !== undefined) lines.push(`${gutter}${paint("frame", "-->")} ${printable(file)}:${line}:${column}`);

  const inOrder = labels.toSorted((a, b) =>
    Number(a.file !== file) - Number(b.file !== file) || a.line - b.line || a.column - b.column
  );
  const bar = paint("frame", `${gutter} |`);
  let shown = { file, row: "" };
  for (const label of inOrder) {
    const text = source?.lineText(label.file, label.line);
    if (text === undefined) continue;
    if (label.file !== shown.file) lines.push(`${gutter}${paint("frame", ":::")} ${printable(label.file)}`);
    else if (!shown.row) lines.push(bar);
    const [before, marked, after] = excerpt(text, label);
    const row = `${paint("frame", `${String(label.line).padStart(gutter.length)} |`)} ${before}${marked}${after}`;
    if (row !== shown.row) lines.push(row.trimEnd());
    shown = { file: label.file, row };
    const isMain = label === labels[0];
    const underline = `${(isMain ? "^" : "-").repeat(Math.max(1, width(marked)))} ${printable(label.message)}`;
    lines.push(`${bar} ${" ".repeat(width(before))}${paint(isMain ? severity : "frame", underline.trimEnd())}`);
  }

  for (const note of hint ? [...notes, `hint: ${hint}`] : notes) {
    lines.push(`${gutter} ${paint("frame", "=")} ${note.split("\n").map(printable).join(`\n${gutter}   `)}`);
  }
  return lines.join("\n");
}

/** A line in three parts: before, under and after the label. */
function excerpt(text: string, label: Label): string[] {
  const characters = [...text];
  const start = label.column - 1;
  let end = label.endLine === label.line ? label.endColumn - 1 : characters.length;
  let [from, to] = [0, characters.length];
  if (characters.length > MAX_LINE) {
    end = Math.min(end, start + MAX_LINE / 2);
    [from, to] = [Math.max(0, start - MAX_LINE / 4), Math.min(to, end + MAX_LINE / 4)];
  }
  const part = (from: number, to: number): string => printable(characters.slice(from, to).join(""));
  return [
    (from > 0 ? "…" : "") + part(from, start),
    part(start, end),
    part(end, to) + (to < characters.length ? "…" : ""),
  ];
}

/** Keeps a user's text from moving the cursor or reordering the line. */
export function printable(text: string): string {
  return text.replaceAll("\t", " ".repeat(TAB_WIDTH)).replace(
    /[^ -~\xa0-\uffff]|[\u2028-\u202e\u2066-\u2069]/g,
    "\ufffd",
  );
}

/** The terminal columns that a text takes: East Asian characters and emoji take two, combining marks none. */
function width(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  const wide =
    /[\u1100-\u115f\u2e80-\u303e\u3041-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff00-\uff60\uffe0-\uffe6\u{20000}-\u{3fffd}\p{Emoji_Presentation}]/u;
  let columns = 0;
  for (const character of text) columns += /[\p{Mn}\p{Me}\p{Cf}]/u.test(character) ? 0 : wide.test(character) ? 2 : 1;
  return columns;
}
