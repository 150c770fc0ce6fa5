// Types and the reversibility rules in statements.
import { type Descent, inner } from "../diagnostics/descent.ts";
import { grouped } from "../diagnostics/diagnostic.ts";
import { LIMITS } from "../diagnostics/limits.ts";
import type { Span } from "../diagnostics/source.ts";
import type * as syntax from "../syntax/tree.ts";
import { checkCall } from "./calls.ts";
import type { Declarations } from "./declarations.ts";
import { expandConstruct, expandFor, expandNestedAllocation, expandSwitch } from "./expand.ts";
import { ExpressionChecker } from "./expressions.ts";
import { undo } from "./invert.ts";
import { checkArms } from "./switch.ts";
import { insteadOfCopy, replacing, uncomputing } from "./hints.ts";
import {
  type End,
  type Expression,
  expressionsOf,
  forEachStatement,
  type Method,
  type Place,
  placesIn,
  type Statement,
  type Variable,
} from "./tree.ts";
import { article, fits, type HeapType, INT, NIL, related, UNKNOWN } from "./types.ts";

/** What a statement is taken to cost besides its places. */
const STATEMENT_TOKENS = 4;

export class StatementChecker {
  #check: ExpressionChecker;
  /** Variables that a statement may change. A `for` variable that is not here needs no check on each pass. */
  #changed = new Set<Variable>();

  /** If it `consumes`, it empties each list of statements that it checks, so that only one tree is in memory. */
  constructor(private declarations: Declarations, method: Method, private consumes = false) {
    this.#check = new ExpressionChecker(declarations, method);
  }

  *statements(body: syntax.Statement[] = []): Descent<Statement[]> {
    const checked: Statement[] = [];
    const pending = this.consumes ? body.reverse() : body.toReversed();
    for (let written; (written = pending.pop());) {
      const result = yield* this.#statement(written);
      if (Array.isArray(result)) { for (const statement of result) checked.push(statement); }
      else if (result) checked.push(result);
    }
    return checked;
  }

  *#statement(written: syntax.Statement): Descent<Statement | Statement[] | undefined> {
    switch (written.kind) {
      case "update":
        return this.#update(written);
      case "swap":
        return this.#swap(written);
      case "skip":
        return written;
      case "if":
        return {
          kind: "if",
          entry: this.#condition(written.entry),
          then: yield* inner(this.statements(written.then?.body)),
          else: yield* inner(this.statements(written.else?.body)),
          exit: this.#condition(written.exit),
        };
      case "from":
        return {
          kind: "from",
          entry: this.#condition(written.entry),
          do: yield* inner(this.statements(written.do?.body)),
          loop: yield* inner(this.statements(written.loop?.body)),
          exit: this.#condition(written.exit),
        };
      case "local":
        return yield* this.#local(written);
      case "construct":
        return yield* this.#construct(written);
      case "new":
      case "delete":
        return this.#allocation(written);
      case "copy":
      case "uncopy":
        return this.#copy(written);
      case "call":
      case "uncall":
        return this.#call(written);
      case "for":
        return yield* this.#for(written);
      case "switch":
        return yield* this.#switch(written);
      case "show":
        return { ...written, value: this.#check.expression(written.value) };
      case "print":
        return {
          ...written,
          items: written.items.map((item) => item.kind === "string" ? item.value : this.#printed(item)),
        };
      case "put":
      case "take":
        return this.#putOrTake(written);
      case "assert":
        return {
          ...written,
          condition: this.#condition({ expression: written.condition, span: written.span }).expression,
        };
      case "within":
        return yield* this.#within(written);
    }
  }

  #condition({ expression, span }: syntax.End): End {
    return { expression: this.#check.int(expression, "a condition", "compare it with nil, as in `p != nil`"), span };
  }

  #changes<Changed extends Expression>(place: Changed): Changed {
    if (place.kind === "variable") this.#changed.add(place.variable);
    return place;
  }

  #update(written: syntax.StatementOf<"update">): Statement {
    const hint = "references change only through `<=>`, `new`, `delete`, `copy` and `uncopy`";
    const target = this.#changes(
      this.#check.requireInt(this.#check.place(written.target), "the target of an update", hint) as Place,
    );
    const value = target.type === UNKNOWN
      ? this.#check.expression(written.value)
      : this.#check.int(written.value, "the right side of an update", hint);
    const mention = placesIn([value]).find(({ key }) => key === target.key);
    if (mention) {
      const name = this.#check.quote(target);
      const clears = mention === value && written.operator !== "+=";
      this.declarations.report({
        code: "self-update",
        message: clears
          ? `this would erase \`${name}\`, so it cannot run backwards`
          : `\`${name}\` is on both sides of its own update`,
        span: mention.span,
        label: "read here",
        related: [[target.span, "changed here"]],
        notes: [
          clears
            ? `every value of \`${name}\` ends as 0, so a backward run cannot tell which it was`
            : `undoing the update needs the right side's value, but that depends on the old \`${name}\`, which is gone`,
        ],
        hint: clears
          ? `clear \`${name}\` by undoing what computed it: compute it, copy out what you need, then uncompute it\n` +
            `(\`${uncomputing(name)}\`); or swap it with \`<=>\` into a place that keeps it`
          : `compute the new value in a variable that is 0, swap the two, then uncompute the old value from the new:\n` +
            `\`${replacing(name)}\`, where the last value is the old one, in terms of the new \`${name}\``,
      });
    }
    return { ...written, target, value };
  }

  #swap(written: syntax.StatementOf<"swap">): Statement {
    const [left, right] = [written.left, written.right].map((side) => this.#changes(this.#check.place(side)));
    if (!related(left.type, right.type)) {
      const hint = "both sides need the same type, or one's class must inherit from the other's";
      this.#check.mismatch(`cannot swap ${article(left.type)} with ${article(right.type)}`, right, hint, left);
    }
    return { ...written, left, right };
  }

  *#scoped(variable: Variable, body: syntax.Statement[]): Descent<Statement[]> {
    this.#check.enter(variable);
    const checked = yield* inner(this.statements(body));
    this.#check.leave(variable);
    return checked;
  }

  *#local({ entry, body, exit }: syntax.StatementOf<"local">): Descent<Statement> {
    const variable = this.declarations.build.declare(
      entry.name.text,
      this.declarations.resolve(entry.type),
      entry.name.span,
    );
    const first = this.#localValue(variable, this.#check.expression(entry.expression));
    const checked = yield* this.#scoped(variable, body);
    const sameType = !exit.type ||
      (exit.type.name.text === entry.type.name.text && exit.type.dimensions === entry.type.dimensions);
    if (exit.name.text !== variable.name) this.#mismatchedBlock("delocal", exit.name.span, entry.name.span);
    else if (!sameType) this.#mismatchedBlock("delocal", exit.type!.span, entry.type.span);
    const last = this.#lastValue(variable, exit);
    return {
      kind: "local",
      variable,
      entry: { expression: first, span: entry.span },
      body: checked,
      exit: { expression: last, span: exit.span },
    };
  }

  /** The expression of a `delocal`, which is outside the variable's scope. */
  #lastValue(variable: Variable, { expression }: syntax.End): Expression {
    const { name } = variable;
    if (this.#check.knows(name)) return this.#localValue(variable, this.#check.expression(expression));
    // Nothing else has this name, so it is let in only to explain a use of it.
    this.#check.enter(variable);
    const value = this.#check.expression(expression);
    this.#check.leave(variable);
    const mention = placesIn([value]).find((place) => place.kind === "variable" && place.variable === variable);
    if (!mention) return this.#localValue(variable, value);
    this.declarations.report({
      code: "self-delocal",
      message: `\`delocal\` cannot give the value of \`${name}\` in terms of \`${name}\` itself`,
      span: mention.span,
      label: "this would throw the value away",
      related: [[variable.span, "declared here"]],
      notes: [`a backward run starts \`${name}\` from this expression, so it must follow from what is left`],
      hint: variable.type !== INT
        ? `end it as \`nil\`, after deleting its object or swapping that away; or name another reference to the object`
        : `write \`${name}\` in terms of other variables; or compute it, copy out what you need, and uncompute it back to 0\n` +
          `(\`${uncomputing(name)}\`); or swap it with \`<=>\` into a field that keeps it`,
    });
    return value;
  }

  #localValue(variable: Variable, value: Expression): Expression {
    if (!fits(value.type, variable.type)) {
      const hint = variable.type === INT
        ? "give it a number, such as 0"
        : "give it `nil`, or a reference of its class or a subclass";
      this.#check.mismatch(`\`${variable.name}\` cannot hold ${article(value.type)}`, value, hint, variable);
    }
    return value;
  }

  #mismatchedBlock(word: string, closing: Span, opening: Span): void {
    const [said, meant] = [closing, opening].map((span) => this.#check.quote({ span }));
    this.declarations.report({
      severity: "warning",
      code: "block-mismatch",
      message: `this \`${word}\` says \`${said}\`, but ends the block of \`${meant}\``,
      span: closing,
      related: [[opening, "the innermost open block"]],
      hint: `blocks pair by nesting, so the last one opened ends first; write \`${meant}\` here`,
      fix: [{ span: closing, text: this.declarations.source.slice(opening) }],
    });
  }

  *#construct(written: syntax.StatementOf<"construct">): Descent<Statement | undefined> {
    const { build } = this.declarations;
    const type = this.declarations.resolve({ name: written.class, dimensions: 0 });
    const variable = build.declare(written.name.text, type, written.name.span);
    const body = yield* this.#scoped(variable, written.body);
    if (written.exitName.text !== variable.name) {
      this.#mismatchedBlock("destruct", written.exitName.span, variable.span);
    }
    return type.kind === "class" ? expandConstruct(build, type, variable, body, written) : undefined;
  }

  #allocation(written: syntax.StatementOf<"new" | "delete">): Statement | Statement[] {
    const { kind, span } = written;
    const type = this.declarations.resolve(written.type);
    const lengths = written.type.lengths.map((length) => this.#check.int(length, "a length"));
    const target = this.#changes(this.#check.place(written.target));
    if (!fits(type, target.type)) {
      const hint = target.type.kind === "array"
        ? `name its type with a length: \`${target.type.name.replace("[]", "[n]")}\``
        : "name the place's class, or a subclass of it";
      this.#check.mismatch(`\`${this.#check.quote(target)}\` cannot hold ${article(type)}`, target, hint);
    }
    return type.kind === "array" && lengths.length > 1
      ? expandNestedAllocation(this.declarations.build, { kind, type, lengths, target, span })
      : { kind, type: type as HeapType, length: lengths[0], target, span };
  }

  #putOrTake(written: syntax.StatementOf<"put" | "take">): Statement {
    const { kind } = written;
    const [value, array] = [written.value, written.array].map((place) => this.#changes(this.#check.place(place)));
    const isReversed = value.type.kind === "array" && array.type !== UNKNOWN && related(value.type.element, array.type);
    const reversal = `the array comes last: \`${kind} ${this.#check.quote(array)} ${this.#check.quote(value)}\``;
    const element = this.#check.elementOf(array, `\`${kind}\` needs an array`, isReversed ? reversal : undefined);
    if (!related(value.type, element)) {
      const message = kind === "put"
        ? `cannot put ${article(value.type)} into ${article(array.type)}`
        : `cannot take ${article(value.type)} out of ${article(array.type)}`;
      this.#check.mismatch(message, value, isReversed ? reversal : `use a place that holds ${article(element)}`, array);
    }
    return { kind, value, array, span: written.span };
  }

  #printed(written: syntax.Expression): Expression {
    const value = this.#check.expression(written);
    const { type } = value;
    if (type === NIL || !fits(type.kind === "array" ? type.element : type, INT)) {
      const hint = type.kind === "array"
        ? "print its cells in a loop"
        : type === NIL
        ? 'write it in quotes: `"nil"`'
        : "print its fields";
      this.#check.mismatch("`print` takes strings, ints and arrays of ints", value, hint);
    }
    return value;
  }

  /**
   *     S   T   S⁻¹
   *
   * Nesting inside S doubles the work at each level, so what is written out twice counts towards a limit.
   */
  *#within(written: syntax.StatementOf<"within">): Descent<Statement[]> {
    const { declarations } = this;
    const [first, apply] = [
      yield* inner(this.statements(written.first.body)),
      yield* inner(this.statements(written.apply.body)),
    ];
    if (declarations.repeated > LIMITS.tokens) return apply;
    forEachStatement(
      first,
      (statement) => declarations.repeated += STATEMENT_TOKENS + placesIn(expressionsOf(statement)).length,
    );
    if (declarations.repeated <= LIMITS.tokens) return [...first, ...apply, ...undo(first)];
    declarations.report({
      code: "too-large",
      message: `undoing the first parts of \`within\` adds more than ${grouped(LIMITS.tokens)} tokens to the program`,
      span: written.first.keyword,
      hint: "each `within` inside a first part doubles the code; move the inner one into a method",
    });
    return apply;
  }

  #copy(written: syntax.StatementOf<"copy" | "uncopy">): Statement {
    const { kind, span } = written;
    const type = this.declarations.resolve(written.type);
    const [source, target] = [this.#check.expression(written.source), this.#changes(this.#check.place(written.target))];
    const stranger = [source, target].find((place) => !related(place.type, type));
    if (type === INT) {
      this.declarations.report({
        code: "type-mismatch",
        message: `\`${kind}\` is for references, not ints`,
        span: written.type.span,
        ...insteadOfCopy(written, source, target, this.declarations.source),
      });
    } else if (stranger) {
      this.#check.mismatch(
        `this \`${kind}\` names the type \`${type.name}\``,
        stranger,
        "name a type that both places have, or that their classes inherit from",
      );
    } else if (source.key === target.key) {
      const hint = kind === "copy"
        ? "copy into another place, one that is nil"
        : "name the reference that stays, then the copy to clear";
      this.declarations.report({
        code: "self-copy",
        message: `\`${kind}\` needs two different places`,
        span: target.span,
        related: [[source.span, "the same place"]],
        hint,
      });
    }
    return { kind, source: source as Place, target, span };
  }

  #call(written: syntax.StatementOf<"call" | "uncall">): Statement | undefined {
    const values = written.arguments.map((value) => this.#changes(this.#check.expression(value)));
    return checkCall(written, values, this.#check, this.declarations);
  }

  *#for(written: syntax.StatementOf<"for">): Descent<Statement> {
    const { build } = this.declarations;
    const [first, last] = [written.first, written.last].map((bound) => this.#check.int(bound, "a bound of `for`"));
    const variable = build.declare(written.name.text, INT, written.name.span);
    const body = yield* this.#scoped(variable, written.body);
    return expandFor(build, {
      variable,
      first,
      last,
      body,
      span: written.opening,
      bodyMayChangeVariable: this.#changed.has(variable),
    });
  }

  *#switch(written: syntax.StatementOf<"switch">): Descent<Statement> {
    const [subject, result] = [written.entry, written.exit].map(({ expression }) =>
      this.#check.requireInt(this.#check.place(expression, "the place of a `switch`"), "the place of a `switch`")
    );
    const paths = checkArms(written.groups, this.#check, this.declarations);
    const arms = [];
    for (const { arm, firstPath, lastPath } of paths.arms) {
      arms.push({ body: yield* inner(this.statements(arm.body)), firstPath, lastPath });
    }
    arms.push({ body: yield* inner(this.statements(written.default.body)), firstPath: 0, lastPath: 0 });
    return expandSwitch(this.declarations.build, { ...paths, subject, result, arms, span: written.entry.span });
  }
}
