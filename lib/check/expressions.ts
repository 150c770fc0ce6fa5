// Names and types in expressions.
import { addTo, trimmed } from "../diagnostics/collections.ts";
import type { Edit } from "../diagnostics/diagnostic.ts";
import type { Span } from "../diagnostics/source.ts";
import { nearest } from "../diagnostics/suggest.ts";
import { FIELD_ACCESS } from "../syntax/expressions.ts";
import { UNARY } from "../syntax/operators.ts";
import type * as syntax from "../syntax/tree.ts";
import type { Declarations } from "./declarations.ts";
import { type Expression, isPlace, isSelf, type Method, type Place, THIS, type Variable } from "./tree.ts";
import {
  allFields,
  article,
  type Class,
  findField,
  fits,
  INT,
  isReference,
  NIL,
  related,
  type Type,
  UNKNOWN,
} from "./types.ts";

const FOREIGN_NAMES: ReadonlyMap<string, { instead: string; hint: string }> = new Map([
  ["true", { instead: "1", hint: "write 1 for true" }],
  ["false", { instead: "0", hint: "write 0 for false" }],
  ["null", { instead: "nil", hint: "the empty reference is `nil`" }],
  ["None", { instead: "nil", hint: "the empty reference is `nil`" }],
  ["self", {
    instead: THIS,
    hint: "the method's object is `this`; its fields and methods are also named directly: `count += 1`",
  }],
]);

/** What checking an expression needs of the program. A debugger brings its own source and takes the reports. */
export type Surroundings = Pick<
  Declarations,
  "source" | "build" | "incomplete" | "constants" | "additions" | "overloads" | "report" | "suggest"
>;

/** Checks expressions at one point of a method. */
export class ExpressionChecker {
  #variables = new Map<string, Variable[]>();
  /** The names already reported as unknown in this method. */
  #unknown = new Set<string>();
  /** Where the variables whose blocks have ended were declared. */
  #ended = new Map<string, Span>();

  constructor(private declarations: Surroundings, readonly method: Method) {
    for (const parameter of method.parameters) this.enter(parameter);
  }

  enter(variable: Variable): void {
    addTo(this.#variables, variable.name, variable);
  }

  leave({ name, span }: Variable): void {
    this.#ended.set(name, span);
    const shadowed = this.#variables.get(name)!;
    shadowed.pop();
    if (shadowed.length === 0) this.#variables.delete(name);
  }

  knows(name: string): boolean {
    return this.#variables.has(name) || findField(this.method.owner, name) !== undefined ||
      this.declarations.constants.has(name) || name === THIS;
  }

  self(span: Span): Place {
    return this.declarations.build.variable(this.method.self, span);
  }

  /** What the parser took for a place may yet be `this`, a constant or a length. `use` is what they cannot be. */
  place(written: syntax.Expression, use = "changed"): Place {
    const value = this.expression(written);
    if (isPlace(value) && !isSelf(value)) return value;
    const name = this.quote(value);
    const [what, hint] = value.kind === "constant"
      ? ["a constant", "only a field, a parameter or a local can change"]
      : value.kind === "length"
      ? ["an array's length", "an array grows by one cell with `put`, and shrinks with `take`"]
      : [
        "the method's own object",
        "its fields can change; for a reference that can, `copy` it into a place that is nil",
      ];
    this.declarations.report({
      code: "not-a-place",
      message: `\`${name}\` is ${what}, and cannot be ${use}`,
      span: value.span,
      hint: use === "changed" ? hint : "give its value to a `local` first",
    });
    return this.declarations.build.unknown(value.span);
  }

  /** `hint` says what to do with a reference in that role. */
  int(written: syntax.Expression, role: string, hint?: string): Expression {
    return this.requireInt(this.expression(written), role, hint);
  }

  expression(written: syntax.Expression): Expression {
    const { build } = this.declarations;
    const { span } = written;
    switch (written.kind) {
      case "number":
        return build.constant(written.value, span);
      case "nil":
        return build.constant(0, span, NIL);
      case "name":
        return this.#name(written);
      case "index":
        return this.#cell(this.expression(written.array), this.expression(written.index), span);
      case "field":
        return this.#field(this.expression(written.object), written.name, span);
      case "unary":
        return this.#unary(written, this.expression(written.operand));
      case "group":
        return this.expression(written.inner);
      case "chain":
        return this.#chain(written);
      case "invalid":
        return build.unknown(span);
    }
  }

  #unary({ operator, span }: syntax.Expression & { kind: "unary" }, value: Expression): Expression {
    const { build } = this.declarations;
    const hint = operator === "!" ? "compare a reference with nil, as in `p = nil`" : undefined;
    const operand = this.requireInt(value, `the operand of \`${operator}\``, hint);
    const [left, binary] = UNARY[operator];
    return build.chain(build.constant(left, span), [{ operator: binary, operand }], span);
  }

  #chain(written: syntax.Expression & { kind: "chain" }): Expression {
    const first = this.expression(written.first);
    const links = [];
    let left: Pick<Expression, "type" | "span"> = first;
    for (const { operator, operand } of written.links) {
      const right = this.expression(operand);
      if (operator !== "=" && operator !== "!=") {
        if (left === first) this.requireInt(first, `an operand of \`${operator}\``);
        this.requireInt(right, `an operand of \`${operator}\``);
      } else if (!related(left.type, right.type)) {
        const hint = isReference(left.type) === isReference(right.type)
          ? "references are compared only if one's class is the other's, or inherits from it"
          : "compare a reference with `nil` or another reference, and an int with an int";
        this.mismatch(
          `\`${operator}\` cannot compare ${article(left.type)} with ${article(right.type)}`,
          right,
          hint,
          left,
        );
      }
      links.push({ operator, operand: right });
      left = { type: INT, span: { start: written.span.start, end: operand.span.end } };
    }
    return this.declarations.build.chain(first, trimmed(links), written.span);
  }

  #name({ text, span }: syntax.Name): Expression {
    const { declarations, method: { owner } } = this;
    const variable = this.#variables.get(text)?.at(-1);
    if (variable) return declarations.build.variable(variable, span);
    const field = findField(owner, text);
    if (field) return declarations.build.field(this.self(span), field, span);
    if (declarations.constants.has(text)) {
      const { value } = declarations.constants.get(text)!;
      return value === undefined ? declarations.build.unknown(span) : declarations.build.constant(value, span);
    }
    if (text === THIS) {
      declarations.additions.push({ kind: "dialect", feature: "`this`", span });
      return this.self(span);
    }
    if (!this.#unknown.has(text) && !declarations.incomplete.has(owner)) {
      this.#unknown.add(text);
      const ended = this.#ended.get(text);
      const foreign = FOREIGN_NAMES.get(text);
      const remedy = ended
        ? { hint: "use it before its block ends, or move the end down" }
        : foreign
        ? { hint: foreign.hint, fix: [{ span, text: foreign.instead }] }
        : declarations.suggest(
          { text, span },
          () => ["nil", ...this.#variables.keys(), ...fieldNames(owner), ...declarations.constants.keys(), THIS],
          `declare it as a field of \`${owner.name}\`, as a parameter, or with \`local\``,
        );
      declarations.report({
        code: "unknown-name",
        message: `there is no variable or field \`${text}\` here`,
        span,
        related: ended && [[ended, "its block has ended"]],
        ...remedy,
      });
    }
    return declarations.build.unknown(span);
  }

  #cell(array: Expression, index: Expression, span: Span): Place {
    const { build } = this.declarations;
    index = this.requireInt(index, "an index");
    const element = this.elementOf(array, "only an array has cells");
    return build.cell(isPlace(array) ? array : build.unknown(array.span), index, element, span);
  }

  elementOf(array: Expression, complaint: string, hint?: string): Type {
    const { type } = array;
    if (type.kind === "array") return type.element;
    hint ??= array.kind === "cell"
      ? "an array of arrays has more brackets, as in `int[][] m`"
      : "declare it with brackets, as in `int[] a`";
    if (type !== UNKNOWN) this.mismatch(complaint, array, hint);
    return UNKNOWN;
  }

  #field(object: Expression, name: syntax.Name, span: Span): Expression {
    const { declarations } = this;
    if (name.text === "length") {
      if (object.type.kind === "array") {
        declarations.additions.push({ kind: "extension", feature: "`.length`", span: name.span });
        return declarations.build.length(object as Place, span);
      }
      declarations.additions.push({ kind: "dialect", feature: FIELD_ACCESS, span: name.span });
    }
    const meansLength = object.type.kind === "array" &&
      (/^(len|size)$/.test(name.text) || nearest(name.text, ["length"]));
    const owner = this.classOf(object, "fields", meansLength ? [{ span: name.span, text: "length" }] : undefined);
    const field = findField(owner, name.text);
    if (field) return declarations.build.field(object as Place, field, span);
    if (owner && !declarations.incomplete.has(owner)) {
      const remedy = declarations.overloads(owner, name.text).length > 0
        ? { hint: `it is a method; write \`call ${this.quote(object)}::${name.text}(…)\`` }
        : declarations.suggest(name, () => fieldNames(owner), "only the fields of the declared class can be reached");
      declarations.report({
        code: "unknown-field",
        message: `\`${owner.name}\` has no field \`${name.text}\``,
        span: name.span,
        ...remedy,
      });
    }
    return declarations.build.unknown(span);
  }

  classOf(object: Expression, members: "fields" | "methods", fix?: Edit[]): Class | undefined {
    const { type } = object;
    if (type.kind === "class") return type;
    if (type === UNKNOWN) return undefined;
    const hint = type.kind === "array"
      ? "an array has only its cells, as in `a[0]`, and `a.length`; it grows and shrinks with `put x a` and `take x a`"
      : "declare it with a class as its type";
    this.mismatch(`only an object has ${members}`, object, hint, undefined, fix);
  }

  requireInt(
    expression: Expression,
    role: string,
    hint = "a reference can only be compared, with `=` or `!=`",
  ): Expression {
    if (fits(expression.type, INT)) return expression;
    this.mismatch(`${role} must be an int`, expression, hint);
    return this.declarations.build.unknown(expression.span);
  }

  mismatch(message: string, found: Typed, hint: string, other?: Typed, fix?: Edit[]): void {
    const label = ({ type }: Typed): string => `this is ${article(type)}`;
    const related: [Span, string][] = other ? [[other.span, label(other)]] : [];
    this.declarations.report({
      code: "type-mismatch",
      message,
      span: found.span,
      label: label(found),
      related,
      hint,
      fix,
    });
  }

  quote({ span }: { span: Span }): string {
    return this.declarations.source.quote(span);
  }
}

type Typed = Pick<Expression, "type" | "span">;

function fieldNames(owner: Class): string[] {
  return allFields(owner).map(({ name }) => name);
}
