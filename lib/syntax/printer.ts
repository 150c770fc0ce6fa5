// Turns a tree into lines in the one house style. `comments.ts` then puts the comments back.
import { descend, type Descent, inner } from "../diagnostics/descent.ts";
import type { Source, Span } from "../diagnostics/source.ts";
import { type Line, withComments } from "./comments.ts";
import type {
  Class,
  Clause,
  Declaration,
  End,
  Expression,
  Labels,
  LocalEnd,
  Program,
  Statement,
  Text,
  TypeName,
} from "./tree.ts";

export function printProgram(program: Program, source: Source): string {
  const printer = new Printer(source);
  program.imports.forEach(({ text, span }, index, all) => {
    printer.line(0, `import ${text}`, span, printer.parted(all[index - 1]?.span, span));
  });
  let constantAbove: Span | undefined;
  for (const part of [...program.constants, ...program.classes].sort((a, b) => a.name.span.start - b.name.span.start)) {
    if ("value" in part) {
      const text = `const ${part.name.text} = ${printExpression(part.value)}`;
      printer.line(0, text, part.span, !constantAbove || printer.parted(constantAbove, part.span));
    } else printer.class(part);
    constantAbove = "value" in part ? part.span : undefined;
  }
  return withComments(printer.lines, program.comments, source);
}

/** Without comments, and without a line end after the last. */
export function printStatements(statements: Statement[], source: Source): string {
  const printer = new Printer(source);
  descend(printer.statements(0, statements));
  return withComments(printer.lines, [], source).trimEnd();
}

class Printer {
  readonly lines: Line[] = [];

  constructor(private source: Source) {}

  line(depth: number, text: string, span: Span, afterBlank = false): void {
    this.lines.push({ depth, text, span, afterBlank });
  }

  /** Whether a blank line stands between two neighbours in the source. In an inverse they have changed order. */
  parted(one: Span | undefined, other: Span): boolean {
    if (!one) return false;
    return /\n\s*\n/.test(
      this.source.slice({ start: Math.min(one.end, other.end), end: Math.max(one.start, other.start) }),
    );
  }

  class({ name, parent, fields, methods, header }: Class): void {
    this.line(0, `class ${name.text}${parent ? ` inherits ${parent.text}` : ""}`, header, true);
    fields.forEach((field, index) => {
      this.line(1, printDeclaration(field), field.span, this.parted(fields[index - 1]?.span, field.span));
    });
    methods.forEach(({ name, parameters, body, header }, index) => {
      const text = `method ${name.text}(${parameters.map(printDeclaration).join(", ")})`;
      this.line(1, text, header, index > 0 || fields.length > 0);
      descend(this.statements(2, body));
    });
  }

  /** Prints statements, and returns the span of the last. `previous` is a line that they may be parted from. */
  *statements(depth: number, statements: Statement[], previous?: Span): Descent<Span | undefined> {
    for (const statement of statements) {
      const first = this.lines.length;
      yield* this.#statement(depth, statement);
      this.lines[first].afterBlank = this.parted(previous, statement.span);
      previous = statement.span;
    }
    return previous;
  }

  *#statement(depth: number, statement: Statement): Descent<void> {
    switch (statement.kind) {
      case "if":
        return yield* this.#twoParts(depth, ["if", "then", "else", "fi"], statement, statement.then, statement.else);
      case "from":
        return yield* this.#twoParts(depth, ["from", "do", "loop", "until"], statement, statement.do, statement.loop);
      case "local": {
        // The body is not indented: locals come in runs, which would push the code off the page.
        const { entry, body, exit } = statement;
        this.line(depth, `local ${printLocalEnd(entry)}`, entry.span);
        const last = yield* inner(this.statements(depth, body, entry.span));
        return this.line(depth, `delocal ${printLocalEnd(exit)}`, exit.span, this.parted(last, exit.span));
      }
      case "construct":
        this.line(depth, `construct ${statement.class.text} ${statement.name.text}`, statement.opening);
        yield* inner(this.statements(depth + 1, statement.body));
        return this.line(depth, `destruct ${statement.exitName.text}`, statement.closing);
      case "for": {
        const range = `${printExpression(statement.first)}..${printExpression(statement.last)}`;
        this.line(depth, `for ${statement.name.text} in (${range}) do`, statement.opening);
        yield* inner(this.statements(depth + 1, statement.body));
        return this.line(depth, "end", statement.closing);
      }
      case "switch":
        return yield* this.#switch(depth, statement);
      case "within": {
        const { first, apply } = statement;
        for (const [text, { keyword, body }] of [["within", first], ["apply", apply]] as const) {
          this.lines.push({ depth, text, span: keyword, afterBlank: false, opensPart: true });
          yield* inner(this.statements(depth + 1, body));
        }
        return this.line(depth, "end", statement.closing);
      }
      default:
        return this.line(depth, printSimple(statement), statement.span);
    }
  }

  *#twoParts(
    depth: number,
    words: string[],
    { entry, exit }: { entry: End; exit: End },
    first?: Clause,
    second?: Clause,
  ): Descent<void> {
    const opening = `${words[0]} ${printExpression(entry.expression)}`;
    if (first) this.line(depth, `${opening} ${words[1]}`, entry.span);
    else if (second) this.line(depth, `${opening} ${words[2]}`, entry.span);
    else this.line(depth, opening, entry.span);
    this.lines.at(-1)!.keyword = (first ?? second)?.keyword;
    if (first) yield* inner(this.statements(depth + 1, first.body));
    if (first && second) {
      this.lines.push({ depth, text: words[2], span: second.keyword, afterBlank: false, opensPart: true });
    }
    if (second) yield* inner(this.statements(depth + 1, second.body));
    this.line(depth, `${words[3]} ${printExpression(exit.expression)}`, exit.span);
  }

  *#switch(depth: number, statement: Statement & { kind: "switch" }): Descent<void> {
    const labels = (word: string, labels?: Labels): void =>
      labels && this.line(depth + 1, `${word} ${labels.values.map(printExpression).join(":")}`, labels.span);
    this.line(depth, `switch ${printExpression(statement.entry.expression)}`, statement.entry.span);
    for (const group of statement.groups) {
      for (const arm of group.arms) {
        labels("case", arm.cases);
        yield* inner(this.statements(depth + 2, arm.body));
        labels("esac", arm.esacs);
      }
      this.line(depth + 1, "break", group.break);
    }
    this.line(depth + 1, "default", statement.default.keyword);
    yield* inner(this.statements(depth + 2, statement.default.body));
    this.line(depth + 1, "break", statement.defaultBreak);
    this.line(depth, `hctiws ${printExpression(statement.exit.expression)}`, statement.exit.span);
  }
}

function printSimple(
  statement: Exclude<Statement, { kind: "if" | "from" | "local" | "construct" | "for" | "switch" | "within" }>,
): string {
  switch (statement.kind) {
    case "update":
      return `${printExpression(statement.target)} ${statement.operator} ${printExpression(statement.value)}`;
    case "swap":
      return `${printExpression(statement.left)} <=> ${printExpression(statement.right)}`;
    case "skip":
      return "skip";
    case "new":
    case "delete":
      return `${statement.kind} ${printType(statement.type)} ${printExpression(statement.target)}`;
    case "copy":
    case "uncopy": {
      const { kind, type, source, target } = statement;
      return `${kind} ${printType(type)} ${printExpression(source)} ${printExpression(target)}`;
    }
    case "call":
    case "uncall": {
      const receiver = statement.receiver ? `${printExpression(statement.receiver)}::` : "";
      const values = statement.arguments.map(printExpression).join(", ");
      return `${statement.kind} ${receiver}${statement.method.text}(${values})`;
    }
    case "show":
      return `show(${printExpression(statement.value)})`;
    case "print":
      return `print(${statement.items.map(printExpression).join(", ")})`;
    case "put":
    case "take":
      return `${statement.kind} ${printExpression(statement.value)} ${printExpression(statement.array)}`;
    case "assert":
      return `assert ${printExpression(statement.condition)}`;
  }
}

function printLocalEnd({ type, name, expression }: LocalEnd): string {
  return `${type ? `${printType(type)} ` : ""}${name.text} = ${printExpression(expression)}`;
}

function printDeclaration({ type, name }: Declaration): string {
  return `${printType(type)} ${name.text}`;
}

function printType({ name, dimensions, lengths }: TypeName): string {
  const filled = lengths.map((length) => `[${printExpression(length)}]`);
  return name.text + filled.join("") + "[]".repeat(dimensions - lengths.length);
}

function printExpression(expression: Expression | Text): string {
  switch (expression.kind) {
    case "string":
    case "number":
    case "name":
      return expression.text;
    case "nil":
      return "nil";
    case "index":
      return `${printExpression(expression.array)}[${printExpression(expression.index)}]`;
    case "field":
      return `${printExpression(expression.object)}.${expression.name.text}`;
    case "unary":
      return expression.operator + printExpression(expression.operand);
    case "group":
      return `(${printExpression(expression.inner)})`;
    case "chain": {
      let text = printExpression(expression.first);
      for (const { operator, operand } of expression.links) text += ` ${operator} ${printExpression(operand)}`;
      return text;
    }
    case "invalid":
      throw new Error("a tree with syntax errors cannot be printed");
  }
}
