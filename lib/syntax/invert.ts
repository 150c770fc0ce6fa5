import { OPPOSITES, UPDATES } from "./operators.ts";
import type { Clause, Program, Statement } from "./tree.ts";

/**
 * The program that undoes this one. Every line keeps its span, so that the printer finds its comments.
 * It has no imports: the imported files are part of the program by now, and are inverted with it.
 */
export function invertProgram(program: Program): Program {
  const classes = program.classes.map((declaration) => ({
    ...declaration,
    methods: declaration.methods.map((method) => ({ ...method, body: invertAll(method.body) })),
  }));
  return { ...program, imports: [], classes };
}

/** What undoes some statements while the methods stay as they are, so `call` and `uncall` trade places. */
export function undoing(statements: Statement[]): Statement[] {
  return invertAll(statements).map(exchangeCalls);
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
    case "put":
    case "take":
      return { ...statement, kind: OPPOSITES[statement.kind] };
    case "within":
      return { ...statement, first: withCallsExchanged(statement.first), apply: invertClause(statement.apply)! };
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
    case "assert":
      return statement;
  }
}

/** The first part of a `within` must do what it did before, though the methods that it names are inverted. */
function withCallsExchanged<Part extends { body: Statement[] } | undefined>(part: Part): Part {
  return part && { ...part, body: part.body.map(exchangeCalls) };
}

function exchangeCalls(statement: Statement): Statement {
  switch (statement.kind) {
    case "call":
    case "uncall":
      return { ...statement, kind: OPPOSITES[statement.kind] };
    case "if":
      return { ...statement, then: withCallsExchanged(statement.then), else: withCallsExchanged(statement.else) };
    case "from":
      return { ...statement, do: withCallsExchanged(statement.do), loop: withCallsExchanged(statement.loop) };
    case "within":
      return { ...statement, first: withCallsExchanged(statement.first), apply: withCallsExchanged(statement.apply) };
    case "switch": {
      const groups = statement.groups.map((group) => ({ ...group, arms: group.arms.map(withCallsExchanged) }));
      return { ...statement, groups, default: withCallsExchanged(statement.default) };
    }
    default:
      return "body" in statement ? withCallsExchanged(statement) : statement;
  }
}
