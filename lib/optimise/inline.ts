// Writes small methods out where they are called.
//
// Arguments are passed by reference, so a parameter can simply be replaced by its argument, provided that the call
// cannot change which cell that names. Each piece keeps the text of the method that was written, for the messages.
import type { Builder } from "../check/builder.ts";
import { invert } from "../check/invert.ts";
import {
  bodiesOf,
  type Call,
  type End,
  type Expression,
  expressionsOf,
  type Family,
  forEachStatement,
  type Inlined,
  isPlace,
  isSelf,
  type Keep,
  mapBodies,
  mapExpressions,
  type Method,
  partsOf,
  type Place,
  type Site,
  type Statement,
  type Variable,
} from "../check/tree.ts";
import { fits, isReference } from "../check/types.ts";
import { type CallGraph, isVirtual } from "./callgraph.ts";
import { cannotFault, type Effects, isWidened } from "./effects.ts";
import { CallFacts } from "./passing.ts";
import { costOf, Extents } from "./size.ts";

/** The most nodes of a method that is written out: anywhere, where it runs often, and there if nothing else calls it. */
const MAX_NODES = { anywhere: 16, repeated: 64, onlyCall: 320 };
/** By how many nodes a program may grow. */
const MAX_GROWTH = 20_000;
/** An argument that cannot fault and takes no more steps is evaluated wherever its parameter is mentioned. */
const CHEAP = 8;

/** The calls that can be written out, and are worth it. */
export function chooseInlinedCalls(graph: CallGraph, effects: Effects): Set<Call> {
  const repeated = repeatedCalls(graph);
  const callCounts = new Map<Family, number>();
  for (const { method: { family } } of [...graph.calls.values()].flat()) {
    callCounts.set(family, (callCounts.get(family) ?? 0) + 1);
  }
  const chosen = new Set<Call>();
  const extents = new Extents();
  /** The methods that could be written out, as they are once their own calls have been. */
  const candidates = new Map<Method, { nodes: number; calls: number }>();
  let growth = 0;
  for (const component of graph.components) {
    const isRecursive = graph.isRecursive(component);
    for (const method of component.flat()) {
      const extent = extents.ofAll(method.body);
      forEachStatement(method.body, (call) => {
        const callee = "method" in call && candidates.get(call.method);
        // What lives across a call makes the frame larger, and in a recursion that could use up the stack.
        if (!callee || (isRecursive && callee.calls > 0)) return;
        const use = !repeated.has(call)
          ? "anywhere"
          : callCounts.get(call.method.family)! > 1
          ? "repeated"
          : "onlyCall";
        if (callee.nodes > MAX_NODES[use] || growth > MAX_GROWTH || !keepsItsArguments(call, effects)) return;
        chosen.add(call);
        growth += callee.nodes;
        extent.nodes += callee.nodes;
        extent.calls += callee.calls - 1;
      });
      const isSimple = !isRecursive && extent.loops === 0 && extent.nodes <= MAX_NODES.onlyCall;
      if (isSimple && !usesItselfAsValue(method)) candidates.set(method, extent);
    }
  }
  return chosen;
}

/** The calls in a loop or a recursion, or in a method that such a call reaches. */
function repeatedCalls(graph: CallGraph): Set<Call> {
  const calls = new Set<Call>();
  const families = new Set<Family>();
  const visit = (body: Statement[], isRepeated: boolean): void => {
    for (const statement of body) {
      if (isRepeated && "method" in statement) {
        calls.add(statement);
        families.add(statement.method.family);
      }
      for (const inner of bodiesOf(statement)) visit(inner, isRepeated || statement.kind === "from");
    }
  };
  for (const component of graph.components.toReversed()) {
    const isRepeated = graph.isRecursive(component) || families.has(component[0]);
    for (const { body } of component.flat()) visit(body, isRepeated);
  }
  return calls;
}

/** Whether the receiver and each argument mean the same throughout a call. Such a call needs no counts and no checks. */
function keepsItsArguments(call: Call, effects: Effects): boolean {
  const facts = new CallFacts(effects, call);
  return !isVirtual(call) && !facts.mayChange([call.receiver]) &&
    call.arguments.every((argument, index) =>
      isPlace(argument)
        ? !isWidened(call, index) && !facts.mayRedirect(argument)
        : !isReference(argument.type) && !effects.changesParameter(call.method, index) && !facts.mayChange([argument])
    );
}

/** A receiver cannot stand in for `this` as a value, for it may have another type. */
function usesItselfAsValue({ body }: Method): boolean {
  const isIn = (expression: Expression): boolean =>
    isSelf(expression) ||
    (!(expression.kind === "field" && isSelf(expression.object)) && partsOf(expression).some(isIn));
  let isUsed = false;
  forEachStatement(body, (statement) => {
    const values = "method" in statement && isSelf(statement.receiver) ? statement.arguments : expressionsOf(statement);
    isUsed ||= values.some(isIn);
  });
  return isUsed;
}

/** One copy of a method's body: the call that it is for, and what its variables have become. */
interface Copy {
  inlined: Inlined;
  variables: Map<Variable, Expression>;
}

export class Inliner {
  constructor(private build: Builder, private effects: Effects, private chosen: Set<Call>) {}

  /** The statements, with the chosen calls written out. Those of a `copy` are all made anew. */
  rewrite(body: Statement[], copy?: Copy): Statement[] {
    return body.flatMap((statement) => {
      if ("method" in statement && this.chosen.has(statement)) return this.#writeOut(statement, copy);
      const rewritten = copy ? this.#copied(statement, copy) : statement;
      return mapBodies(rewritten, (inner) => this.rewrite(inner, copy));
    });
  }

  /**
   *     the receiver is not nil   keep each argument that is not cheap   body   the receiver is not nil
   *
   * So whatever faults in finding them does so on the line of the call, in both directions.
   */
  #writeOut(original: Call, outer?: Copy): Statement[] {
    const { method, kind } = original;
    const { receiver, arguments: values, span } = outer ? this.#copied(original, outer) as Call : original;
    const inlined: Inlined = { method, direction: kind === "call" ? 1 : -1, site: span };
    const variables = new Map<Variable, Expression>([[method.self, receiver]]);
    method.parameters.forEach((parameter, index) => variables.set(parameter, values[index]));
    let body = this.rewrite(method.body, { inlined, variables });
    if (kind === "uncall") body = invert(body, (span) => span);

    const keep = (what: Keep["what"], expression: Expression, body: Statement[]): Statement => {
      const end: End = { expression, span };
      return { kind: "keep", what, entry: end, body, exit: end };
    };
    const facts = new CallFacts(this.effects, original);
    for (let index = values.length - 1; index >= 0; index--) {
      if (isCheap(values[index])) continue;
      body = [keep(facts.mayChange([original.arguments[index]]) ? "address" : "value", values[index], body)];
    }
    if (isSelf(original.receiver)) return body;
    // Nothing stands around the body if it need not, so that a later call can share what it computes.
    const check = keep("receiver", receiver, receiver.kind === "variable" ? [] : body);
    return receiver.kind === "variable" ? [check, ...body, check] : [check];
  }

  #copied(statement: Statement, copy: Copy): Statement {
    const { variables } = copy;
    if (statement.kind === "local") {
      const { name, type, span, hidden } = statement.variable;
      variables.set(statement.variable, this.build.variable(this.build.declare(name, type, span, hidden), span));
    }
    const copied = mapExpressions(statement, (part) => this.#substituted(part, variables) as typeof part);
    const { inlined } = copy;
    const marked = <Part extends { span: Site }>(part: Part): Part => ({ ...part, span: { ...part.span, inlined } });
    if ("method" in copied) return marked({ ...copied, method: overrideFor(copied) });
    if (!("entry" in copied)) return marked(copied);
    const block = { ...copied, entry: marked(copied.entry), exit: marked(copied.exit) };
    if (block.kind === "local") {
      block.variable = (variables.get(block.variable) as Place & { kind: "variable" }).variable;
    }
    return block;
  }

  #substituted(expression: Expression, variables: Copy["variables"]): Expression {
    const { build } = this;
    const { span, type } = expression;
    const part = <Part extends Expression>(part: Part): Part => this.#substituted(part, variables) as Part;
    switch (expression.kind) {
      case "constant":
        return expression;
      case "variable":
        return { ...variables.get(expression.variable)!, span, written: expression.variable };
      case "field":
        return build.field(part(expression.object), expression.field, span);
      case "cell":
        return build.cell(part(expression.array), part(expression.index), type, span);
      case "length":
        return build.length(part(expression.array), span);
      case "chain": {
        const links = expression.links.map(({ operator, operand }) => ({ operator, operand: part(operand) }));
        return build.chain(part(expression.first), links, span);
      }
    }
  }
}

function isCheap(expression: Expression): boolean {
  return expression.written !== undefined || (cannotFault(expression) && costOf(expression) <= CHEAP);
}

/** The receiver that stands in for a method's own object may be of a subclass. */
function overrideFor({ method, receiver }: Call): Method {
  return method.family.filter(({ owner }) => fits(receiver.type, owner))
    .reduce((a, b) => fits(a.owner, b.owner) ? a : b);
}
