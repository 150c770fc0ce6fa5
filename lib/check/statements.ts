// Types and the reversibility rules in statements.
import { plural } from "../diagnostics/diagnostic.ts";
import type { Span } from "../diagnostics/source.ts";
import type * as syntax from "../syntax/tree.ts";
import type { Declarations } from "./declarations.ts";
import { expandConstruct, expandFor, expandSwitch } from "./expand.ts";
import { article, ExpressionChecker } from "./expressions.ts";
import { checkArms } from "./switch.ts";
import {
  type Call,
  type End,
  type Expression,
  isPlace,
  type Method,
  type Place,
  placesIn,
  type Statement,
  type Variable,
} from "./tree.ts";
import { findMethod, fits, type HeapType, INT, lineage, related, type Type, UNKNOWN } from "./types.ts";

export class StatementChecker {
  #check: ExpressionChecker;
  /** Variables that a statement may change. A `for` variable that is not here needs no check on each pass. */
  #changed = new Set<Variable>();

  constructor(private declarations: Declarations, method: Method) {
    this.#check = new ExpressionChecker(declarations, method);
  }

  statements(body: syntax.Statement[] = []): Statement[] {
    const checked: Statement[] = [];
    for (const written of body) {
      const statement = this.#statement(written);
      if (statement) checked.push(statement);
    }
    return checked;
  }

  #statement(written: syntax.Statement): Statement | undefined {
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
          then: this.statements(written.then?.body),
          else: this.statements(written.else?.body),
          exit: this.#condition(written.exit),
        };
      case "from":
        return {
          kind: "from",
          entry: this.#condition(written.entry),
          do: this.statements(written.do?.body),
          loop: this.statements(written.loop?.body),
          exit: this.#condition(written.exit),
        };
      case "local":
        return this.#local(written);
      case "construct":
        return this.#construct(written);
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
        return this.#for(written);
      case "switch":
        return this.#switch(written);
      case "show":
        return { ...written, value: this.#check.expression(written.value) };
      case "print":
        if (written.items.length === 1 && written.items[0].kind === "string") {
          return { kind: "print", text: written.items[0].value, span: written.span };
        }
        /* falls through */
      default:
        this.declarations.report({ code: "extension", message: "this cannot be compiled yet", span: written.span });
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
    const target = this.#changes(this.#check.int(written.target, "the target of an update", hint) as Place);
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
            `(\`call f(${name})  result += ${name}  uncall f(${name})\`); or swap it with \`<=>\` into a place that keeps it`
          : `compute the new value in a variable that is 0, swap the two, then uncompute the old value from the new:\n` +
            `\`local int t = …  t <=> ${name}  delocal int t = (the old value, from ${name})\``,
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

  #within(variable: Variable, body: syntax.Statement[]): Statement[] {
    this.#check.enter(variable);
    const checked = this.statements(body);
    this.#check.leave(variable);
    return checked;
  }

  #local({ entry, body, exit }: syntax.StatementOf<"local">): Statement {
    const variable = this.declarations.build.declare(
      entry.name.text,
      this.declarations.resolve(entry.type),
      entry.name.span,
    );
    const first = this.#localValue(variable, this.#check.expression(entry.expression));
    const checked = this.#within(variable, body);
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
      hint:
        `write \`${name}\` in terms of other variables; or compute it, copy out what you need, and uncompute it back to 0\n` +
        `(\`call f(${name})  result += ${name}  uncall f(${name})\`); or swap it with \`<=>\` into a field that keeps it`,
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
    });
  }

  #construct(written: syntax.StatementOf<"construct">): Statement | undefined {
    const { build } = this.declarations;
    const type = this.declarations.resolve({ name: written.class, dimensions: 0 });
    const variable = build.declare(written.name.text, type, written.name.span);
    const body = this.#within(variable, written.body);
    if (written.exitName.text !== variable.name) {
      this.#mismatchedBlock("destruct", written.exitName.span, variable.span);
    }
    return type.kind === "class" ? expandConstruct(build, type, variable, body, written) : undefined;
  }

  #allocation(written: syntax.StatementOf<"new" | "delete">): Statement {
    const type = this.declarations.resolve(written.type);
    const length = written.type.lengths[0] && this.#check.int(written.type.lengths[0], "a length");
    const target = this.#changes(this.#check.place(written.target));
    if (!fits(type, target.type)) {
      const hint = target.type.kind === "array"
        ? `name its type with a length: \`${target.type.element.name}[n]\``
        : "name the place's class, or a subclass of it";
      this.#check.mismatch(`\`${this.#check.quote(target)}\` cannot hold ${article(type)}`, target, hint);
    }
    return { kind: written.kind, type: type as HeapType, length, target, span: written.span };
  }

  #copy(written: syntax.StatementOf<"copy" | "uncopy">): Statement {
    const { kind, span } = written;
    const type = this.declarations.resolve(written.type);
    const [source, target] = [this.#check.place(written.source), this.#changes(this.#check.place(written.target))];
    const stranger = [source, target].find((place) => !related(place.type, type));
    if (type === INT) {
      const update = `${this.#check.quote(target)} ^= ${this.#check.quote(source)}`;
      const hint = `an int is copied into a place that is 0 with \`${update}\`, and cleared the same way`;
      this.declarations.report({
        code: "type-mismatch",
        message: `\`${kind}\` is for references, not ints`,
        span: written.type.span,
        hint,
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
    return { kind, source, target, span };
  }

  #call(written: syntax.StatementOf<"call" | "uncall">): Statement | undefined {
    const { declarations } = this;
    const { text: name, span } = written.method;
    const receiver = written.receiver ? this.#check.place(written.receiver) : this.#check.self(span);
    const values = written.arguments.map((value) => this.#changes(this.#check.expression(value)));
    const owner = this.#check.classOf(receiver, "methods");
    const method = findMethod(owner, name);
    if (!method) {
      if (!owner || declarations.incomplete.has(owner)) return undefined;
      const other = declarations.suggest(name, () => [...lineage(owner)].flatMap(({ methods }) => [...methods.keys()]));
      const hint = other ??
        (written.receiver
          ? "only the methods of the declared class can be called"
          : `a method of another object is called as \`${written.kind} object::${name}(…)\``);
      declarations.report({
        code: "unknown-method",
        message: `\`${owner.name}\` has no method \`${name}\``,
        span,
        hint,
      });
      return undefined;
    }
    const call: Call = { kind: written.kind, receiver, method, arguments: values, span: written.span };
    this.#checkArguments(call);
    this.#warnOfAliases(call, !written.receiver);
    return call;
  }

  #checkArguments({ method, arguments: values, span }: Call): void {
    const { parameters } = method;
    if (values.length !== parameters.length) {
      return this.declarations.report({
        code: "argument-count",
        message: `\`${method.name}\` takes ${plural(parameters.length, "argument")}, but gets ${values.length}`,
        span,
        related: [[method.span, "declared here"]],
        hint: "pass one argument for each parameter",
      });
    }
    values.forEach((value, index) => {
      const { name, type } = parameters[index];
      if (fits(value.type, type)) return;
      const message = `the parameter \`${name}\` of \`${method.name}\` takes ${article(type)}`;
      this.#check.mismatch(message, value, `pass ${acceptable(type)}`, parameters[index]);
    });
  }

  #warnOfAliases({ receiver, arguments: values }: Call, isLocal: boolean): void {
    const seen = new Map<number, Span>();
    for (const value of values.filter(isPlace)) {
      const name = this.#check.quote(value);
      const warn = (code: string, message: string, hint: string, twin?: Span): void =>
        this.declarations.report({
          severity: "warning",
          code,
          message,
          span: value.span,
          related: twin && [[twin, "the same place"]],
          hint,
        });
      if (seen.has(value.key)) {
        warn(
          "repeated-argument",
          `\`${name}\` is passed twice`,
          "the run faults if one parameter is updated from the other; pass a local copy as one of them",
          seen.get(value.key),
        );
      } else if (value.key === receiver.key) {
        warn(
          "receiver-argument",
          `\`${name}\` is both the receiver and an argument`,
          "the run faults if the method leaves it changed; pass a reference made with `copy`",
          receiver.span,
        );
      } else if (isLocal && value.kind === "field" && value.object.key === receiver.key) {
        warn(
          "field-argument",
          `the field \`${name}\` is passed to a method that also sees it directly`,
          "the run faults if one name is updated from the other; use the field directly, or pass a local",
        );
      }
      seen.set(value.key, value.span);
    }
  }

  #for(written: syntax.StatementOf<"for">): Statement {
    const { build } = this.declarations;
    const [first, last] = [written.first, written.last].map((bound) => this.#check.int(bound, "a bound of `for`"));
    const variable = build.declare(written.name.text, INT, written.name.span);
    const body = this.#within(variable, written.body);
    return expandFor(build, {
      variable,
      first,
      last,
      body,
      span: written.opening,
      bodyMayChangeVariable: this.#changed.has(variable),
    });
  }

  #switch(written: syntax.StatementOf<"switch">): Statement {
    const [subject, result] = [written.entry, written.exit].map(({ expression }) =>
      this.#check.int(expression, "the place of a `switch`")
    );
    const paths = checkArms(written.groups, this.#check, this.declarations);
    const arms = [];
    for (const { arm, firstPath, lastPath } of paths.arms) {
      arms.push({ body: this.statements(arm.body), firstPath, lastPath });
    }
    arms.push({ body: this.statements(written.default.body), firstPath: 0, lastPath: 0 });
    return expandSwitch(this.declarations.build, { ...paths, subject, result, arms, span: written.entry.span });
  }
}

function acceptable(type: Type): string {
  return type.kind === "class" ? `${article(type)}, or an object of a subclass` : article(type);
}
