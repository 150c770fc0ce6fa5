// The inverse of checked statements. Unlike in an inverted program, the methods stay as they are, so calls turn round.
import { descend, type Descent, mapInner } from "../diagnostics/descent.ts";
import type { Span } from "../diagnostics/source.ts";
import { OPPOSITES, UPDATES } from "../syntax/operators.ts";
import type { End, Site, Statement } from "./tree.ts";

/** The inverse of statements as they are written: its faults are reported as they would be under `uncall`. */
export function undo(body: Statement[]): Statement[] {
  // Statements that share a line go on sharing it.
  const sites = new Map<Site, Site>();
  return invert(
    body,
    (span: Site) => sites.get(span) ?? sites.set(span, { ...span, isUndone: !span.isUndone }).get(span)!,
  );
}

/** It shares its expressions and local variables with `body`. `relocate` gives each line its new span. */
export function invert(body: Statement[], relocate: (line: Span) => Span): Statement[] {
  function* all(statements: Statement[]): Descent<Statement[]> {
    return (yield* mapInner(statements, one)).reverse();
  }
  const ends = ({ entry, exit }: { entry: End; exit: End }): { entry: End; exit: End } => ({
    entry: { ...exit, span: relocate(exit.span) },
    exit: { ...entry, span: relocate(entry.span) },
  });
  function* one(statement: Statement): Descent<Statement> {
    switch (statement.kind) {
      case "if":
        return { ...statement, ...ends(statement), then: yield* all(statement.then), else: yield* all(statement.else) };
      case "from":
        return { ...statement, ...ends(statement), do: yield* all(statement.do), loop: yield* all(statement.loop) };
      case "local":
      case "keep":
        return { ...statement, ...ends(statement), body: yield* all(statement.body) };
      default:
        return { ...opposite(statement), span: relocate(statement.span) };
    }
  }
  return descend(all(body));
}

type Simple = Exclude<Statement, { entry: End }>;

function opposite(statement: Simple): Simple {
  switch (statement.kind) {
    case "update":
      return { ...statement, operator: UPDATES[statement.operator] };
    case "assert":
      return { ...statement, startsLine: statement.startsLine && -statement.startsLine as 1 | -1 };
    case "swap":
    case "skip":
    case "show":
    case "print":
      return statement;
    default:
      return { ...statement, kind: OPPOSITES[statement.kind] } as Simple;
  }
}
