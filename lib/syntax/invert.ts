import { UPDATES } from "./operators.ts";
import type { Clause, Program, Statement } from "./tree.ts";

const OPPOSITES = { new: "delete", delete: "new", copy: "uncopy", uncopy: "copy" } as const;

/** The program that undoes this one. Every line keeps its span, so that the printer finds its comments. */
export function invertProgram(program: Program): Program {
  const classes = program.classes.map((declaration) => ({
    ...declaration,
    methods: declaration.methods.map((method) => ({ ...method, body: invertAll(method.body) })),
  }));
  return { ...program, classes };
}

function invertAll(statements: Statement[]): Statement[] {
  return statements.map(invertStatement).reverse();
}

function invertClause(clause?: Clause): Clause | undefined {
  return clause && { ...clause, body: invertAll(clause.body) };
}

function invertStatement(statement: Statement): Statement {
  switch (statement.kind) {
    case "update":
      return { ...statement, operator: UPDATES[statement.operator] };
    case "new":
    case "delete":
      return { ...statement, kind: OPPOSITES[statement.kind] };
    case "copy":
    case "uncopy":
      return { ...statement, kind: OPPOSITES[statement.kind] };
    case "if": {
      const { entry, exit } = statement;
      return {
        ...statement,
        entry: exit,
        then: invertClause(statement.then),
        else: invertClause(statement.else),
        exit: entry,
      };
    }
    case "from": {
      const { entry, exit } = statement;
      return {
        ...statement,
        entry: exit,
        do: invertClause(statement.do),
        loop: invertClause(statement.loop),
        exit: entry,
      };
    }
    case "local": {
      // Only the values trade places: a `delocal` may lack the type, or name another variable than its block.
      const { entry, body, exit } = statement;
      return {
        ...statement,
        entry: { ...entry, expression: exit.expression, span: exit.span },
        body: invertAll(body),
        exit: { ...exit, expression: entry.expression, span: entry.span },
      };
    }
    case "construct":
      return { ...statement, body: invertAll(statement.body), opening: statement.closing, closing: statement.opening };
    case "for":
      return { ...statement, first: statement.last, last: statement.first, body: invertAll(statement.body) };
    case "switch": {
      const groups = statement.groups.map((group) => ({
        ...group,
        arms: group.arms.map(({ cases, body, esacs }) => ({ cases: esacs, body: invertAll(body), esacs: cases }))
          .reverse(),
      }));
      return {
        ...statement,
        entry: statement.exit,
        groups,
        default: invertClause(statement.default)!,
        exit: statement.entry,
      };
    }
    // A call stays a call, because the method that it names is inverted too.
    case "call":
    case "uncall":
    case "swap":
    case "skip":
    case "show":
    case "print":
      return statement;
  }
}
