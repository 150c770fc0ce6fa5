import { descend, type Descent, mapInner } from "../diagnostics/descent.ts";
import { OPPOSITES, UPDATES } from "./operators.ts";
import type { Arm, ArmGroup, Clause, Program, Statement } from "./tree.ts";

/**
 * The program that undoes this one. Every line keeps its span, so that the printer finds its comments.
 * It has no imports: the imported files are part of the program by now, and are inverted with it.
 */
export function invertProgram(program: Program): Program {
  const classes = program.classes.map((declaration) => ({
    ...declaration,
    methods: declaration.methods.map((method) => ({ ...method, body: descend(invertAll(method.body)) })),
  }));
  return { ...program, imports: [], classes };
}

/** What undoes some statements while the methods stay as they are, so `call` and `uncall` trade places. */
export function undoing(statements: Statement[]): Statement[] {
  return descend(mapInner(descend(invertAll(statements)), exchangeCalls));
}

function* invertAll(statements: Statement[]): Descent<Statement[]> {
  return (yield* mapInner(statements, invertStatement)).reverse();
}

function* invertClause(clause?: Clause): Descent<Clause | undefined> {
  return clause && { ...clause, body: yield* invertAll(clause.body) };
}

function* invertArm({ cases, body, esacs }: Arm): Descent<Arm> {
  return { cases: esacs, body: yield* invertAll(body), esacs: cases };
}

function mapArms(groups: ArmGroup[], change: (arm: Arm) => Descent<Arm>): Descent<ArmGroup[]> {
  return mapInner(groups, function* (group) {
    return { ...group, arms: yield* mapInner(group.arms, change) };
  });
}

function* invertStatement(statement: Statement): Descent<Statement> {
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
      return {
        ...statement,
        first: yield* withCallsExchanged(statement.first),
        apply: (yield* invertClause(statement.apply))!,
      };
    case "if": {
      const { entry, exit } = statement;
      return {
        ...statement,
        entry: exit,
        then: yield* invertClause(statement.then),
        else: yield* invertClause(statement.else),
        exit: entry,
      };
    }
    case "from": {
      const { entry, exit } = statement;
      return {
        ...statement,
        entry: exit,
        do: yield* invertClause(statement.do),
        loop: yield* invertClause(statement.loop),
        exit: entry,
      };
    }
    case "local": {
      // Only the values trade places: a `delocal` may lack the type, or name another variable than its block.
      const { entry, body, exit } = statement;
      return {
        ...statement,
        entry: { ...entry, expression: exit.expression, span: exit.span },
        body: yield* invertAll(body),
        exit: { ...exit, expression: entry.expression, span: entry.span },
      };
    }
    case "construct":
      return {
        ...statement,
        body: yield* invertAll(statement.body),
        opening: statement.closing,
        closing: statement.opening,
      };
    case "for":
      return { ...statement, first: statement.last, last: statement.first, body: yield* invertAll(statement.body) };
    case "switch": {
      const groups = yield* mapArms(statement.groups, invertArm);
      for (const { arms } of groups) arms.reverse();
      return {
        ...statement,
        entry: statement.exit,
        groups,
        default: (yield* invertClause(statement.default))!,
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
function* withCallsExchanged<Part extends { body: Statement[] } | undefined>(part: Part): Descent<Part> {
  return part && { ...part, body: yield* mapInner(part.body, exchangeCalls) };
}

function* exchangeCalls(statement: Statement): Descent<Statement> {
  switch (statement.kind) {
    case "call":
    case "uncall":
      return { ...statement, kind: OPPOSITES[statement.kind] };
    case "if":
      return {
        ...statement,
        then: yield* withCallsExchanged(statement.then),
        else: yield* withCallsExchanged(statement.else),
      };
    case "from":
      return {
        ...statement,
        do: yield* withCallsExchanged(statement.do),
        loop: yield* withCallsExchanged(statement.loop),
      };
    case "within":
      return {
        ...statement,
        first: yield* withCallsExchanged(statement.first),
        apply: yield* withCallsExchanged(statement.apply),
      };
    case "switch": {
      const groups = yield* mapArms(statement.groups, withCallsExchanged);
      return { ...statement, groups, default: yield* withCallsExchanged(statement.default) };
    }
    default:
      return "body" in statement ? yield* withCallsExchanged(statement) : statement;
  }
}
