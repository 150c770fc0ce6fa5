import { LIMITS } from "./limits.ts";
import type { Position, Source, Span } from "./source.ts";

/** A marked stretch of source text. */
export interface Label extends Position {
  /** The line of the last marked character. */
  endLine: number;
  /** The column just after the last marked character. */
  endColumn: number;
  /** What to notice here; may be empty. */
  message: string;
}

/** A mistake in a program or its input, or a fault of a run. It has a position unless it concerns no single place. */
export interface Diagnostic extends Partial<Position> {
  /** A warning does not stop the program from running. */
  severity: "error" | "warning";
  /** A permanent name for the kind of mistake, such as `if-assertion`. */
  code: string;
  /** One line that says what is wrong. */
  message: string;
  /** The places involved, the main one first. */
  labels: Label[];
  /** Further facts, such as the chain of calls. */
  notes: string[];
  /** What to do about it. */
  hint?: string;
}

/** New text for a span. An empty span inserts it, and an empty text removes the span. */
export interface Edit {
  span: Span;
  text: string;
}

/** A diagnostic before its spans are turned into lines and columns. */
export interface Problem {
  code: string;
  message: string;
  span?: Span;
  label?: string;
  related?: [Span, string][];
  notes?: string[];
  hint?: string;
  /** What the hint says to do, if an editor can do it. */
  fix?: Edit[];
  severity?: Diagnostic["severity"];
}

export function diagnose(problem: Problem, source?: Source): Diagnostic {
  const { severity = "error", code, message, span, label = "", related = [], notes = [], hint } = problem;
  const place = span && source && {
    ...source.position(span.start),
    labels: [labelAt(source, span, label), ...related.map(([span, message]) => labelAt(source, span, message))],
  };
  return { severity, code, message, ...(place ?? { labels: [] }), notes, ...(hint && { hint }) };
}

function labelAt(source: Source, span: Span, message: string): Label {
  const end = source.position(span.end);
  return { ...source.position(span.start), endLine: end.line, endColumn: end.column, message };
}

/** Everything that is wrong with a program, in the order of the source. */
export interface Findings {
  /** What keeps the program from running; empty on success. */
  errors: Diagnostic[];
  /** What is legal, but likely to fault. */
  warnings: Diagnostic[];
}

export const TOO_MANY_PROBLEMS: Problem = {
  code: "too-many-errors",
  message: `stopped after ${LIMITS.problems} errors`,
};

export function findings(problems: Problem[], source: Source): Findings {
  const place = ({ span }: Problem): number => span?.start ?? source.text.length;
  const ordered = problems.toSorted((a, b) => place(a) - place(b));
  let errors = ordered.filter(({ severity }) => severity !== "warning");
  if (errors.length >= LIMITS.problems) errors = [...errors.slice(0, LIMITS.problems), TOO_MANY_PROBLEMS];
  return {
    errors: errors.map((problem) => diagnose(problem, source)),
    warnings: ordered.filter(({ severity }) => severity === "warning").map((problem) => diagnose(problem, source)),
  };
}

/** Ends an operation that cannot go on. The library's entry points turn it into their result's `errors`. */
export class Refusal extends Error {
  constructor(readonly problem: Problem) {
    super(problem.message);
  }
}

export function plural(count: number, noun: string, many: string = noun + "s"): string {
  return `${grouped(count)} ${count === 1 ? noun : many}`;
}

/** A whole number with commas. `toLocaleString` would do, but loading its data slows the start. */
export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}
