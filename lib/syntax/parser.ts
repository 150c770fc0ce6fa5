// Programs, their imports and constants, classes and method headers.
import { descend } from "../diagnostics/descent.ts";
import { grouped, type Problem, Refusal } from "../diagnostics/diagnostic.ts";
import { LIMITS } from "../diagnostics/limits.ts";
import type { Source } from "../diagnostics/source.ts";
import { Cursor, describe } from "./cursor.ts";
import { expression, type } from "./expressions.ts";
import { FOREIGN_WORDS, IMPORT_HINT, wordFix } from "./habits.ts";
import type { Token } from "./lexer.ts";
import { BodyParser } from "./blocks.ts";
import type { Outline } from "./outline.ts";
import type { Class, Constant, Declaration, Expression, Import, Method, Program } from "./tree.ts";

/** Parses as much as it can. The tree is whole only if there are no problems. An `outline` is filled in. */
export function parse(
  source: Source,
  outline?: Outline,
): { program: Program; problems: Problem[]; warnings?: Problem[] } {
  const program: Program = { imports: [], constants: [], classes: [], comments: [], additions: [], damaged: true };
  const longerThan = (limit: number, unit: string): ReturnType<typeof parse> => {
    return {
      program,
      problems: [{ code: "too-large", message: `the program is longer than ${grouped(limit)} ${unit}` }],
    };
  };
  if (source.text.length > LIMITS.sourceLength) return longerThan(LIMITS.sourceLength, "characters");
  const cursor = new Cursor(source, outline);
  // The last token is the end of the file.
  if (cursor.lexed.tokens.length - 1 > LIMITS.tokens) return longerThan(LIMITS.tokens, "tokens");
  try {
    return { program: new ProgramParser(cursor).program(), problems: cursor.problems, warnings: cursor.warnings };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { program, problems: [...cursor.problems, error.problem] };
  }
}

/** Parses a text that is one expression, or refuses it. */
export function parseExpression(source: Source): Expression {
  const cursor = new Cursor(source);
  const parsed = cursor.recover(() => {
    const result = expression(cursor);
    return cursor.token.kind === "eof" ? result : cursor.expected("an operator");
  }, () => true);
  if (!parsed || cursor.problems.length > 0) throw new Refusal(cursor.problems[0]);
  return parsed;
}

const startsDeclaration = (token: Token): boolean => token.text === "class" || token.text === "method";

class ProgramParser {
  #damaged = false;
  #imports: Import[] = [];
  #constants: Constant[] = [];
  #classNames?: Set<string>;

  constructor(private cursor: Cursor) {}

  program(): Program {
    const { cursor } = this;
    const classes: Class[] = [];
    do {
      if (cursor.at("import") || cursor.at("const")) this.#declaring(() => this.#directive());
      else if (cursor.at("class") || cursor.mend(["class"])) {
        const parsed = this.#class();
        if (parsed) classes.push(parsed);
      } else this.#skipToClass();
    } while (cursor.token.kind !== "eof");
    const { lexed: { comments }, additions } = cursor;
    return { imports: this.#imports, constants: this.#constants, classes, comments, additions, damaged: this.#damaged };
  }

  #skipToClass(): void {
    const { cursor } = this;
    const { token } = cursor;
    this.#damaged = true;
    cursor.report({
      code: "unexpected-token",
      message: `expected \`class\`, found ${describe(token)}`,
      span: token,
      hint: /^(include|require|using|use|from)$/.test(token.text)
        ? IMPORT_HINT
        : "a program is a list of classes, one of which has `method main()`",
    });
    while (cursor.token.kind !== "eof" && !cursor.at("class")) cursor.advance();
  }

  #directive(): Import | Constant {
    const { cursor } = this;
    const followsImport = cursor.peek(-1).end === this.#imports.at(-1)?.span.end;
    if (!cursor.atDirective || (cursor.at("import") && !cursor.startsFile && !followsImport)) cursor.refuseDirective();
    const keyword = cursor.advance();
    cursor.usesExtension(`\`${keyword.text}\``, keyword);
    const { text, value } = cursor.token;
    if (keyword.text === "import") {
      cursor.advance();
      this.#imports.push({ path: String(value), text, span: cursor.since(keyword) });
      return this.#imports.at(-1)!;
    }
    const name = cursor.name("the constant's name");
    cursor.expect("=");
    this.#constants.push({ name, value: expression(cursor), span: cursor.since(keyword) });
    return this.#constants.at(-1)!;
  }

  #declaring<Node>(production: () => Node): Node | undefined {
    const node = this.cursor.recover(production, startsDeclaration);
    this.#damaged ||= !node;
    return node;
  }

  #class(): Class | undefined {
    const { cursor } = this;
    const keyword = cursor.advance();
    const head = this.#declaring(() => {
      const name = cursor.name("the class's name");
      if (cursor.at("extends")) this.#refuseForeignWord();
      if (!cursor.token.startsLine && this.#namesNoClass()) cursor.mend(["inherits"]);
      const parent = cursor.accept("inherits") ? cursor.name("the name of a class") : undefined;
      return { name, parent, header: cursor.since(keyword) };
    });
    const fields: Declaration[] = [];
    while (!cursor.at("method") && !cursor.atEndOfClass) {
      if (cursor.peek(2).text === "(" && cursor.mend(["method"])) break;
      if (cursor.token.text.toLowerCase() === "class" && this.#namesNoClass() && cursor.mend(["class"])) break;
      const field = this.#field();
      if (field) fields.push(field);
    }
    const methods: Method[] = [];
    while (cursor.at("method")) {
      const method = this.#method();
      if (method) methods.push(method);
    }
    if (head && methods.length === 0) cursor.usesDialect("a class without methods", head.header);
    return head && { ...head, fields, methods };
  }

  /** A word such as `Class` or `void` starts a proper field if the program has a class of that name. */
  #namesNoClass(): boolean {
    const { lexed: { tokens }, token } = this.cursor;
    this.#classNames ??= new Set(
      tokens.filter((_, index) => tokens[index - 1]?.text === "class").map(({ text }) => text),
    );
    return !this.#classNames.has(token.text);
  }

  #refuseForeignWord(): void {
    const { cursor } = this;
    const { text } = cursor.token;
    if (!FOREIGN_WORDS.has(text) || !this.#namesNoClass()) return;
    cursor.fail({
      code: "foreign-syntax",
      message: `ROOPL++ has no \`${text}\``,
      span: cursor.token,
      hint: FOREIGN_WORDS.get(text),
      fix: wordFix(text, cursor.token),
    });
  }

  #field(): Declaration | undefined {
    const { cursor } = this;
    const start = cursor.index;
    const field = this.#declaring(() => {
      if (cursor.atDirective || ((cursor.at("const") || cursor.at("import")) && this.#namesNoClass())) {
        cursor.refuseDirective();
      }
      this.#refuseForeignWord();
      if (cursor.token.kind !== "name" && !cursor.at("int")) {
        const message = `expected a field or a method, found ${describe(cursor.token)}`;
        cursor.fail({ code: "unexpected-token", message, span: cursor.token });
      }
      const field = this.#declaration("the field's name");
      if (cursor.at("=")) cursor.expected("a field or a method", "fields start as 0 or nil; update them in a method");
      if (cursor.at(",")) cursor.expected("a field or a method", "give each field its own type");
      if (cursor.at("(")) cursor.expected("a field or a method", FOREIGN_WORDS.get("void"));
      return field;
    });
    if (field) return field;
    // What follows a line that is no field is likely a method's body: skip all but the next well-formed field.
    if (cursor.index === start) cursor.advance();
    const atField = (): boolean => cursor.token.startsLine && (cursor.at("int") || cursor.at("void"));
    while (cursor.token.kind !== "eof" && !startsDeclaration(cursor.token) && !atField()) cursor.advance();
  }

  #declaration(what: string): Declaration {
    const { cursor } = this;
    const declared = type(cursor);
    const name = cursor.name(what);
    if (cursor.at("[")) {
      cursor.expected(
        "the end of the declaration",
        `the brackets go with the type: \`${declared.name.text}[] ${name.text}\``,
        cursor.peek(1).text === "]"
          ? [{ span: { start: declared.span.end, end: cursor.peek(1).end }, text: `[] ${name.text}` }]
          : undefined,
      );
    }
    return { type: declared, name, span: cursor.since(declared.span) };
  }

  #method(): Method | undefined {
    const { cursor } = this;
    const keyword = cursor.advance();
    const head = this.#declaring(() => {
      const name = cursor.name("the method's name");
      cursor.expect("(");
      const parameters: Declaration[] = [];
      while (!cursor.at(")") || cursor.peek(-1).text === ",") {
        if (cursor.token.kind === "name" && /^[,)]$/.test(cursor.peek(1).text)) {
          const text = `int ${cursor.token.text}`;
          cursor.expected("a type", `each parameter has one, as in \`${text}\``, [{ span: cursor.token, text }]);
        }
        parameters.push(this.#declaration("the parameter's name"));
        if (!cursor.at(")") && !cursor.accept(",")) cursor.expected("`,` or `)`");
      }
      cursor.advance();
      return { name, parameters, header: cursor.since(keyword) };
    });
    const parser = new BodyParser(cursor);
    const body = descend(parser.statements());
    return head && { ...head, body, damaged: parser.damaged };
  }
}
