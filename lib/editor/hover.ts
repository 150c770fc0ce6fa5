// What to say about a name, a keyword, and the call that is being written.
import type { Method } from "../check/tree.ts";
import { UNKNOWN } from "../check/types.ts";
import type { Span } from "../diagnostics/source.ts";
import type { Analysis } from "./analysis.ts";
import { argumentCount, asksForMore, callAround } from "./context.ts";
import { inverseAt } from "./inverse.ts";
import { type Meaning, meaningOf, overloadsAt } from "./names.ts";

export interface Hover {
  span: Span;
  /** What `code` is, such as "field of `Cell`". */
  caption: string;
  code: string;
  /** The user's own text. */
  comment?: string;
}

const MAX_INVERSE_LINES = 30;

export function hover(analysis: Analysis, offset: number): Hover | undefined {
  // The cursor is on a character here, not between two.
  const index = analysis.indexBefore(offset + 1);
  const at = offset < analysis.tokens[index]?.end ? index : analysis.indexAt(offset);
  const span = analysis.tokens[at];
  if (!span) return undefined;
  const meaning = meaningOf(analysis, at);
  if (meaning) {
    const caption = captionOf(analysis, meaning);
    return { span, caption, code: declarationOf(analysis, meaning), comment: commentOn(analysis, meaning) };
  }
  const lines = inverseAt(analysis, at)?.split("\n");
  if (!lines) return undefined;
  // A block's last line says the most, so it stays.
  const excess = lines.length - MAX_INVERSE_LINES;
  if (excess > 0) lines.splice(MAX_INVERSE_LINES - 2, excess + 1, `    // ${excess + 1} more lines`);
  return { span, caption: "its inverse", code: lines.join("\n") };
}

export function declarationOf(analysis: Analysis, { kind, name, type, method, declared }: Meaning): string {
  if (method) return `method ${name}(${parametersOf(analysis, method).join(", ")})`;
  if (kind === "class") {
    return `class ${name}${type.kind === "class" && type.parent ? ` inherits ${type.parent.name}` : ""}`;
  }
  if (kind === "constant") return analysis.source.quote(analysis.sectionAt(declared!.start)!);
  return type === UNKNOWN ? name : `${type.name} ${name}`;
}

/** As they are written, since a type may be unknown. */
function parametersOf({ declarations }: Analysis, method: Method): string[] {
  return declarations.methods.get(method)!.parameters
    .map(({ type, name }) => `${type.name.text}${"[]".repeat(type.dimensions)} ${name.text}`);
}

function captionOf(analysis: Analysis, { kind, name, owner, method }: Meaning): string {
  if (kind === "this") return "the object that this method runs on";
  if (kind === "length") return "the number of cells in the array";
  if (kind === "local") return "local variable";
  if (kind === "constant") {
    const value = analysis.declarations.constants.get(name)?.value;
    return value === undefined ? kind : `constant, ${value}`;
  }
  const first = method?.family[0];
  return `${kind}${owner ? ` of \`${owner.name}\`` : ""}` +
    (first && first !== method ? `, first declared in \`${first.owner.name}\`` : "");
}

/** The comment lines just above a declaration, or else the comment beside it. An override may use its original's. */
export function commentOn(analysis: Analysis, { kind, declared, method }: Meaning): string | undefined {
  if (!declared) return undefined;
  const line = analysis.lineAround(declared.start);
  // A parameter shares its line with its method, and the comment is about that.
  if (kind === "parameter" && analysis.sectionAt(declared.start)!.start >= line.start) return undefined;
  return commentAt(analysis, declared.start) ?? (method?.family[0] && commentAt(analysis, method.family[0].span.start));
}

function commentAt(analysis: Analysis, offset: number): string | undefined {
  const { source } = analysis;
  const first = source.lineIndex(analysis.fileAround(offset).start);
  const lines: string[] = [];
  for (let index = source.lineIndex(offset) - 1; index >= first; index--) {
    const text = source.slice(source.lineSpan(index)).trim();
    if (!text.startsWith("//")) break;
    lines.push(text);
  }
  if (lines.length === 0) {
    const line = analysis.lineAround(offset);
    lines.push(source.slice({ start: analysis.tokens[analysis.indexBefore(line.end)].end, end: line.end }).trim());
  }
  return lines.reverse().map((text) => text.replace(/^\/\/+ ?/, "")).join("\n").trim() || undefined;
}

export interface Signatures {
  /** One for each overload. */
  signatures: { label: string; parameters: string[]; comment?: string }[];
  active: number;
  /** The index of the argument at the cursor. */
  argument: number;
}

export function signatureHelp(analysis: Analysis, offset: number): Signatures | undefined {
  const { tokens } = analysis;
  const last = analysis.indexBefore(offset);
  const hasLeft = tokens[last]?.end < analysis.lineAround(offset).start && !asksForMore(tokens[last]) &&
    tokens[last + 1].text !== ")";
  const call = hasLeft ? undefined : callAround(tokens, last);
  const overloads = call ? overloadsAt(analysis, call.callee) : [];
  if (!call || overloads.length === 0) return undefined;
  const signatures = overloads.map((meaning) => {
    const parameters = parametersOf(analysis, meaning.method!);
    return { label: `${meaning.name}(${parameters.join(", ")})`, parameters, comment: commentOn(analysis, meaning) };
  }).sort((a, b) => a.parameters.length - b.parameters.length);
  const count = Math.max(argumentCount(tokens, call.callee), call.argument > 0 ? call.argument + 1 : 0);
  const fitting = signatures.findIndex(({ parameters }) => parameters.length >= count);
  return { signatures, active: fitting < 0 ? signatures.length - 1 : fitting, argument: call.argument };
}
