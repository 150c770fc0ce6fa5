// Statements that undo others, in a program that stays as it is.
import { join, type Span } from "../diagnostics/source.ts";
import { undoing } from "../syntax/invert.ts";
import { isUpdate } from "../syntax/operators.ts";
import { printStatements } from "../syntax/printer.ts";
import type { Statement } from "../syntax/tree.ts";
import { type Analysis, covers } from "./analysis.ts";
import { isKeyword } from "./context.ts";
import type { Action } from "./problems.ts";

/** The inverse of the statement whose keyword or operator is at an index. */
export function inverseAt(analysis: Analysis, index: number): string | undefined {
  const token = analysis.tokens[index];
  const statement = isUpdate(token.text) || token.text === "<=>"
    ? analysis.outline.statements.find(({ span }) => covers(span, token))
    : isKeyword(analysis, index) && analysis.statementFrom.get((analysis.blockOf.get(token)?.words[0] ?? token).start);
  return statement ? inverseOf(analysis, [statement]) : undefined;
}

/** Puts the inverse of the selected statements below them. A selection that cuts through a block has none. */
export function insertInverse(analysis: Analysis, selection: Span): Action | undefined {
  const { tokens, source } = analysis;
  const statements: Statement[] = [];
  let index = analysis.indexBefore(selection.start);
  if (!(tokens[index]?.end > selection.start)) index++;
  while (tokens[index].kind !== "eof" && tokens[index].start < selection.end) {
    const statement = analysis.statementFrom.get(tokens[index].start);
    if (!statement || !covers(selection, statement.span)) return undefined;
    statements.push(statement);
    index = analysis.indexBefore(statement.span.end) + 1;
  }
  const inverse = statements.length > 0 && inverseOf(analysis, statements);
  if (!inverse) return undefined;

  const { start, end } = join(statements[0].span, statements.at(-1)!.span);
  const indent = analysis.indentAround(start);
  const unit = analysis.indentAround(analysis.sectionAt(start)!.start) || "    ";
  const lines = inverse.split("\n").map((line) =>
    line && indent + line.replace(/^ +/, (spaces) => unit.repeat(spaces.length / 4))
  );
  // A comment stays with its statement, and anything else on the line comes after the inverse.
  const at = tokens[index].startsLine ? source.lineSpan(source.lineIndex(end)).end : end;
  const title = `Insert the inverse of ${statements.length > 1 ? "these statements" : "this statement"}`;
  return { title, edits: [{ span: { start: at, end: at }, text: `\n${lines.join("\n")}` }] };
}

/** Nothing where a syntax error may have dropped a part. Only the first on a line is reported, so whole lines count. */
function inverseOf(analysis: Analysis, statements: Statement[]): string | undefined {
  const { source, syntaxProblems, tokens } = analysis;
  const lines = join(analysis.lineAround(statements[0].span.start), analysis.lineAround(statements.at(-1)!.span.end));
  const broken = [...syntaxProblems.map(({ span }) => span), ...tokens.filter(({ kind }) => kind === "invalid")];
  return broken.some((span) => span && covers(lines, span)) ? undefined : printStatements(undoing(statements), source);
}
