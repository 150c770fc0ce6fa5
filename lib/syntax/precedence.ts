// Warnings for operators that group otherwise than their author is likely to think.
import type { Problem } from "../diagnostics/diagnostic.ts";
import type { Source } from "../diagnostics/source.ts";
import { compares } from "./operators.ts";
import type { Expression } from "./tree.ts";

type Chain = Expression & { kind: "chain" };

/** Looks at one chain, and not into its operands' operands. */
export function precedenceWarning(chain: Chain, source: Source): Problem | undefined {
  const { operator } = chain.links[0];
  const isBitwise = operator === "&" || operator === "|" || operator === "^";
  if (!isBitwise && operator !== "=" && operator !== "!=") return undefined;
  const operands = [chain.first, ...chain.links.map(({ operand }) => operand)];
  // Truth values joined with `&` are meant as they are read. So is `a < b = c`, which groups alike everywhere.
  if (isBitwise && operands.every(isTruthValue)) return undefined;
  const index = operands.findIndex((operand, index) => isBareComparison(operand) && (isBitwise || index > 0));
  if (index < 0) return undefined;

  const inner = operands[index] as Chain;
  const { start, end } = chain.span;
  const text = (start: number, end: number): string => source.quote({ start, end });
  /** The chain, with parentheses around a stretch of it. */
  const grouping = (from: number, to: number): string =>
    [text(start, from), `(${text(from, to)})`, text(to, end)].map((part) => part.trim()).filter(Boolean).join(" ");
  const other = index > 0
    ? grouping(start, inner.first.span.end)
    : grouping(inner.links.at(-1)!.operand.span.start, end);
  const [outer, tighter] = [chain.links[Math.max(0, index - 1)].operator, inner.links[0].operator];
  return {
    severity: "warning",
    code: "precedence",
    message: `\`${tighter}\` binds more tightly than \`${outer}\`, so this is \`${
      grouping(inner.span.start, inner.span.end)
    }\``,
    span: inner.span,
    label: "this comes first, and is 0 or 1",
    notes: isBitwise ? [] : ["the dialect's own interpreters take all comparisons from the left"],
    hint: `write those parentheses if you mean that, and otherwise \`${other}\``,
  };
}

function isBareComparison(expression: Expression): boolean {
  return expression.kind === "chain" && compares(expression.links[0].operator);
}

function isTruthValue(expression: Expression): boolean {
  if (expression.kind === "group") return isTruthValue(expression.inner);
  if (expression.kind !== "chain") return expression.kind === "unary" && expression.operator === "!";
  const { first, links } = expression;
  if (!/^[&|^]$/.test(links[0].operator)) return compares(links[0].operator) || /^(&&|\|\|)$/.test(links[0].operator);
  return isTruthValue(first) && links.every(({ operand }) => isTruthValue(operand));
}
