// How far to indent a line. It follows the lines above, so a file keeps its own habits; a formatted one stays so.
import type { Edit } from "../diagnostics/diagnostic.ts";
import type { Token } from "../syntax/lexer.ts";
import type { Analysis } from "./analysis.ts";
import { asksForMore } from "./context.ts";

/** What the line around an offset should start with. `unit` is one level. */
export function indentation(analysis: Analysis, offset: number, unit = "    "): string {
  const line = analysis.lineAround(offset);
  const before = analysis.indexBefore(line.start);
  return ownIndentation(analysis, before + 1, line.end, unit) ??
    (analysis.tokens[before]?.start >= analysis.fileAround(offset).start ? indentAfter(analysis, before, unit) : "");
}

/** After Enter: the new line's indentation, and that of the line just ended if it starts with `else`, `fi` or the like. */
export function afterEnter(analysis: Analysis, offset: number, unit = "    "): Edit[] {
  const indent = (start: number, text: string): Edit[] => reindent(analysis, start, text);
  const { start } = analysis.lineAround(offset);
  let text = indentation(analysis, start, unit);
  if (start === analysis.fileAround(offset).start) return [];
  const ended = analysis.lineAround(start - 1);
  const own = ownIndentation(analysis, analysis.indexBefore(ended.start) + 1, ended.end, unit);
  if (own === undefined) return indent(start, text);
  const next = ownIndentation(analysis, analysis.indexBefore(start) + 1, analysis.lineAround(start).end, unit);
  // The new line moves with the one that it was measured from.
  const old = analysis.indentAround(ended.start);
  if (next === undefined && text.startsWith(old)) text = own + text.slice(old.length);
  return [...indent(ended.start, own), ...indent(start, text)];
}

/** After the space that follows a line's first word: the line's indentation, if that word is `fi`, `method` or the like. */
export function afterSpace(analysis: Analysis, offset: number, unit = "    "): Edit[] {
  const { start, end } = analysis.lineAround(offset);
  const index = analysis.indexBefore(start) + 1;
  const first = analysis.tokens[index];
  // An unreserved word may yet turn out to be a variable.
  const isSettled = first.kind === "keyword" && first.end === offset - 1;
  const text = isSettled ? ownIndentation(analysis, index, end, unit) : undefined;
  return text === undefined ? [] : reindent(analysis, start, text);
}

function reindent(analysis: Analysis, lineStart: number, text: string): Edit[] {
  const old = analysis.indentAround(lineStart);
  return old === text ? [] : [{ span: { start: lineStart, end: lineStart + old.length }, text }];
}

/** For a line whose first token settles it. */
function ownIndentation(analysis: Analysis, index: number, lineEnd: number, unit: string): string | undefined {
  const first = analysis.tokens[index];
  if (first.start >= lineEnd || first.kind === "eof") return undefined;
  const block = analysis.blockOf.get(first);
  if (block && block.words[0] !== first) {
    const isArm = block.words[0].text === "switch" && first.text !== "hctiws";
    return analysis.indentAround(block.words[0].start) + (isArm ? unit : "");
  }
  if (analysis.sectionAt(first.start)?.keyword !== first) return undefined;
  if (first.text !== "method") return "";
  const above = analysis.sectionAt(Math.max(0, first.start - 1))?.keyword;
  return above?.text === "method" && above.startsLine && above !== first ? analysis.indentAround(above.start) : unit;
}

function indentAfter(analysis: Analysis, last: number, unit: string): string {
  const { tokens } = analysis;
  let first = last;
  while (first > 0 && !tokens[first].startsLine) first--;
  const continues = (index: number): boolean => index > 0 && asksForMore(tokens[index - 1]);
  if (asksForMore(tokens[last]) && continues(first)) return analysis.indentAround(tokens[first].start);
  while (first > 0 && (!tokens[first].startsLine || continues(first))) first--;
  const indent = analysis.indentAround(tokens[first].start);
  return asksForMore(tokens[last]) || leavesOpen(analysis, tokens.slice(first, last + 1)) ? indent + unit : indent;
}

/** The body of a `local` is not indented, as locals come in runs. The other two end an arm. */
const LEVEL_WORDS = ["local", "esac", "break"];

function leavesOpen(analysis: Analysis, line: Token[]): boolean {
  const { end } = line.at(-1)!;
  const word = line.findLast((token) => analysis.blockOf.get(token)?.bodyEnd! >= end);
  if (word) return !LEVEL_WORDS.includes(word.text);
  return line.some(({ text }) => text === "class" || text === "method");
}

/** Turns a file into its formatted text. What is the same at either end is left alone, and with it the cursor. */
export function editsTowards(analysis: Analysis, file: string, formatted: string): Edit[] {
  const { start, end } = analysis.fileSpan(file);
  const old = analysis.source.slice({ start, end });
  if (old === formatted) return [];
  const shorter = Math.min(old.length, formatted.length);
  let [head, tail] = [0, 0];
  while (head < shorter && old[head] === formatted[head]) head++;
  while (tail < shorter - head && old.at(-1 - tail) === formatted.at(-1 - tail)) tail++;
  // An edit must not split a character that takes two units.
  if (head > 0 && /[\ud800-\udbff]/.test(old[head - 1])) head--;
  if (tail > 0 && /[\udc00-\udfff]/.test(old.at(-tail)!)) tail--;
  return [{ span: { start: start + head, end: end - tail }, text: formatted.slice(head, formatted.length - tail) }];
}
