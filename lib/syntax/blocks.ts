// A method's body and the blocks in it, by recursive descent, with recovery at the next line or keyword.
import { addTo, lastAtMost } from "../diagnostics/collections.ts";
import { type Descent, inner } from "../diagnostics/descent.ts";
import type { Span } from "../diagnostics/source.ts";
import { Abandoned, type Cursor } from "./cursor.ts";
import { expression, place, type } from "./expressions.ts";
import { FOREIGN_WORDS } from "./habits.ts";
import type { Token } from "./lexer.ts";
import type { Block } from "./outline.ts";
import { SIMPLE_WORDS, simpleStatement } from "./simple.ts";
import type { Arm, ArmGroup, Clause, End, Expression, Labels, LocalEnd, Statement } from "./tree.ts";

/** For each kind of block, the words that end its parts, and the last line to suggest when it is missing. */
const BLOCKS: Record<string, { words: string[]; ending: string }> = {
  if: { words: ["else", "fi"], ending: "`fi` and a condition that holds exactly when the then-branch ran" },
  from: { words: ["loop", "until"], ending: "`until` and the condition on which the loop stops" },
  local: { words: ["delocal"], ending: "`delocal`, the variable, and the value that it has by then" },
  construct: { words: ["destruct"], ending: "`destruct` and the variable" },
  for: { words: ["end"], ending: "`end`" },
  within: { words: ["apply", "end"], ending: "`apply`, the statements that use what it computed, and `end`" },
  switch: {
    words: ["case", "esac", "break", "default", "hctiws"],
    ending: "`default … break`, then `hctiws` and a place",
  },
};
const OPENERS_OF = new Map<string, string[]>();
for (const [opener, { words }] of Object.entries(BLOCKS)) for (const word of words) addTo(OPENERS_OF, word, opener);
const STATEMENT_WORDS = [...SIMPLE_WORDS, ...Object.keys(BLOCKS)];
const KNOWN_WORDS = [...STATEMENT_WORDS, ...OPENERS_OF.keys(), "method", "class"];
/** The checker writes these out as several blocks inside one another, and the added ones count towards the limit. */
const HIDDEN_BLOCKS: Record<string, number> = { for: 4, switch: 1 };

const isKeyword = (token: Token): boolean => token.kind === "keyword" && token.text !== "int" && token.text !== "nil";

export class BodyParser {
  /** Set once an error leaves the block structure or the names in scope in doubt. */
  damaged = false;
  #open: Token[] = [];
  /** The innermost open block, if an outline is being made. */
  #outlined?: Block;
  /** Blocks whose last line looks as if it belonged to a block around them. */
  #suspects: Token[] = [];
  #sawElseIf = false;
  #start: number;

  constructor(private cursor: Cursor) {
    this.#start = cursor.peek(-1).end;
  }

  *statements(): Descent<Statement[]> {
    const { cursor } = this;
    const body: Statement[] = [];
    const before = cursor.peek(-1);
    if (this.#outlined) this.#outlined.bodyStart = Math.min(this.#outlined.bodyStart, before.end);
    cursor.descend();
    while (!this.#atEndOfList()) {
      const start = cursor.index;
      const statement = Object.hasOwn(BLOCKS, cursor.word) && !(cursor.at("within") && cursor.peek(1).text === "=")
        ? yield* this.#block()
        : cursor.recover(() => this.#simple(), isKeyword);
      if (statement) {
        body.push(statement);
        cursor.outline?.statements.push(statement);
      } else if (cursor.index === start) cursor.recover(() => this.#abandonLine(), isKeyword);
    }
    cursor.ascend();
    if (body.length === 0) cursor.usesDialect("an empty list of statements", before);
    return body;
  }

  #abandonLine(): never {
    this.cursor.advance();
    throw new Abandoned();
  }

  #atEndOfList(): boolean {
    const { cursor } = this;
    const { word } = cursor;
    if (word === "method" || cursor.atEndOfClass) return true;
    const openers = OPENERS_OF.get(word);
    if (openers) return this.#open.some(({ text }) => openers.includes(text));
    return this.#mayBeSlip() && cursor.mend(KNOWN_WORDS) && this.#atEndOfList();
  }

  /** Whether the current token is a name that can start no statement, and that no other message explains better. */
  #mayBeSlip(): boolean {
    const { word, token } = this.cursor;
    if (token.kind !== "name" || !word || STATEMENT_WORDS.includes(word) || FOREIGN_WORDS.has(word)) return false;
    if (word === "const" || word === "import") return false;
    const next = this.cursor.peek(1);
    if (next.text === "(") return KNOWN_WORDS.includes(word.toLowerCase());
    return next.kind !== "symbol" && next.kind !== "invalid";
  }

  #simple(): Statement {
    const { cursor } = this;
    if (OPENERS_OF.has(cursor.word) && cursor.peek(1).text !== "=") this.#strayEnding();
    return simpleStatement(cursor, this);
  }

  #strayEnding(): never {
    const { token } = this.cursor;
    const wasDamaged = this.damaged;
    this.damaged = true;
    if (wasDamaged) throw new Abandoned();
    const message = `\`${token.text}\` without an open \`${OPENERS_OF.get(token.text)!.join("` or `")}\``;
    const open = this.#open.at(-1)?.text;
    const hint = token.text === "break"
      ? "a loop is left only through its `until` condition"
      : open && token.text === "end"
      ? `end this \`${open}\` with ${BLOCKS[open].ending}`
      : "blocks must nest: each one ends before the block around it does";
    this.cursor.fail({ code: "unexpected-token", message, span: token, hint });
  }

  *#block(): Descent<Statement | undefined> {
    const keyword = this.cursor.advance();
    const hidden = HIDDEN_BLOCKS[keyword.text] ?? 0;
    this.#open.push(keyword);
    const outer = this.#outlined;
    this.cursor.outline?.blocks.push(
      this.#outlined = { words: [keyword], outer, bodyStart: Infinity, bodyEnd: Infinity, isClosed: false },
    );
    this.cursor.descend(hidden);
    const statement = keyword.text === "if" || keyword.text === "from"
      ? yield* this.#twoPartBlock(keyword)
      : keyword.text === "local"
      ? yield* this.#local(keyword)
      : keyword.text === "construct"
      ? yield* this.#construct(keyword)
      : keyword.text === "for"
      ? yield* this.#for(keyword)
      : keyword.text === "within"
      ? yield* this.#within(keyword)
      : yield* this.#switch(keyword);
    this.cursor.ascend(hidden);
    this.#open.pop();
    if (this.#outlined) this.#endOutline(this.#outlined);
    if (!statement) this.damaged = true;
    return statement;
  }

  #endOutline(block: Block): void {
    const { token } = this.cursor;
    const last = block.words.at(-1)!;
    block.isClosed = last.text === BLOCKS[block.words[0].text].words.at(-1);
    if (block.isClosed || token.kind !== "eof") block.bodyEnd = (block.isClosed ? last : token).start;
    block.bodyStart = Math.min(block.bodyStart, block.bodyEnd);
    this.#outlined = block.outer;
  }

  /** Takes one of the innermost block's keywords. */
  #word(): Token {
    this.#outlined?.words.push(this.cursor.token);
    return this.cursor.advance();
  }

  /** Parses a block's first or last line. An error in it does not lose the block's other lines. */
  #line<Node>(production: () => Node): Node | undefined {
    return this.cursor.recover(production, isKeyword);
  }

  #end(keyword: Span, production: (cursor: Cursor) => Expression = expression): End {
    const parsed = this.#line(() => production(this.cursor));
    const span = this.cursor.since(keyword);
    return { expression: parsed ?? { kind: "invalid", span }, span };
  }

  *#clause(word: string): Descent<Clause | undefined> {
    return this.cursor.word === word ? { keyword: this.#word(), body: yield* inner(this.statements()) } : undefined;
  }

  /** Takes the word that ends a block, or reports the block as unclosed. */
  #closer(opener: Token, word: string): Token | undefined {
    const { cursor } = this;
    if (cursor.word === word) {
      const indent = (token: Token): number =>
        token.start - cursor.source.lineSpan(cursor.source.lineIndex(token.start)).start;
      if (opener.startsLine && cursor.token.startsLine && indent(cursor.token) < indent(opener)) {
        this.#suspects.push(opener);
      }
      return this.#word();
    }
    if (this.damaged || this.#sawBraces()) return undefined;
    this.damaged = true;
    const unclosed = this.#suspects.find(({ text, start }) => text === opener.text && start > opener.start) ?? opener;
    const found = cursor.token;
    cursor.report({
      code: "unclosed-block",
      message: `this \`${opener.text}\` has no \`${word}\``,
      span: unclosed,
      label: "the block opens here",
      related: unclosed === opener && found.kind !== "eof" ? [[found, `expected \`${word}\` before this`]] : [],
      notes: word === "fi" && this.#sawElseIf ? ["there is no `else if`: each `if` ends with a `fi` of its own"] : [],
      hint: `end the block with ${word === "end" ? "`end`" : BLOCKS[opener.text].ending}`,
    });
  }

  #sawBraces(): boolean {
    const { braces } = this.cursor.lexed;
    const last = braces[lastAtMost(braces, this.cursor.token.start)];
    return last >= this.#start && last <= this.cursor.token.start;
  }

  /** `if … then … else … fi …` and `from … do … loop … until …` have one shape. */
  *#twoPartBlock(keyword: Token): Descent<Statement | undefined> {
    const { cursor } = this;
    const words = keyword.text === "if" ? ["then", "else", "fi"] : ["do", "loop", "until"];
    this.#sawElseIf ||= keyword.text === "if" && !keyword.startsLine && cursor.peek(-2).text === "else";
    const entry = this.#end(keyword);
    if (cursor.word) cursor.mend(words);
    let first = yield* this.#clause(words[0]);
    if (!first && !this.#atEndOfList()) {
      if (!this.#sawBraces()) cursor.recover(() => cursor.expected(`\`${words[0]}\``), () => true);
      if (cursor.at("do") || cursor.at("then") || cursor.at(":")) cursor.advance();
      first = { keyword, body: yield* inner(this.statements()) };
    }
    const second = yield* this.#clause(words[1]);
    const closer = this.#closer(keyword, words[2]);
    if (!closer) return undefined;
    if (!first || !second) cursor.usesDialect(`\`${keyword.text}\` without \`${words[first ? 1 : 0]}\``, keyword);
    const exit = this.#end(closer, () => this.#exitCondition(keyword));
    const span = cursor.since(keyword);
    return keyword.text === "if"
      ? { kind: "if", entry, then: first, else: second, exit, span }
      : { kind: "from", entry, do: first, loop: second, exit, span };
  }

  #exitCondition(opener: Token): Expression {
    const { cursor } = this;
    const { token, word } = cursor;
    const startsStatement = isKeyword(token) || token.kind === "eof" ||
      (token.kind === "name" && !word && cursor.peek(1).text.includes("="));
    if (startsStatement) cursor.expected("a condition", `end the block with ${BLOCKS[opener.text].ending}`);
    return expression(cursor);
  }

  *#local(keyword: Token): Descent<Statement | undefined> {
    const { cursor } = this;
    const localEnd = (keyword: Token, typed: boolean): LocalEnd => {
      if (typed && cursor.peek(1).text === "=" && !cursor.at("int")) {
        cursor.expected("a type", "write `local int x = 0`");
      }
      const declared = typed ? type(cursor) : undefined;
      const name = cursor.name("the variable's name");
      cursor.expect(
        "=",
        `say the variable's ${keyword.text === "local" ? "first" : "last"} value, such as \`= 0\` or \`= nil\``,
      );
      return { type: declared, name, expression: expression(cursor), span: cursor.since(keyword) };
    };
    const entry = this.#line(() => localEnd(keyword, true));
    const body = yield* inner(this.statements());
    const closer = this.#closer(keyword, "delocal");
    const exit = closer && this.#line(() => localEnd(closer, cursor.peek(1).text !== "="));
    if (!entry?.type || !exit) return undefined;
    if (!exit.type) cursor.usesDialect("`delocal` without a type", closer);
    if (exit.name.text !== entry.name.text) this.#suspects.push(keyword);
    return { kind: "local", entry: { ...entry, type: entry.type }, body, exit, span: cursor.since(keyword) };
  }

  *#construct(keyword: Token): Descent<Statement | undefined> {
    const { cursor } = this;
    const head = this.#line(() => ({ class: cursor.name("a class"), name: cursor.name("the variable's name") }));
    const opening = cursor.since(keyword);
    const body = yield* inner(this.statements());
    const closer = this.#closer(keyword, "destruct");
    const exitName = closer && this.#line(() => cursor.name("the variable's name"));
    if (!head || !exitName) return undefined;
    return {
      kind: "construct",
      ...head,
      body,
      exitName,
      opening,
      closing: cursor.since(closer),
      span: cursor.since(keyword),
    };
  }

  *#for(keyword: Token): Descent<Statement | undefined> {
    const { cursor } = this;
    const hint = "a counting loop reads `for i in (1..n) do … end`; it includes both ends, and so runs at least once";
    cursor.usesDialect("`for`", keyword);
    const head = cursor.recover(() => {
      if (cursor.at("(")) cursor.expected("the loop's variable", hint);
      const name = cursor.name("the loop's variable");
      cursor.expect("in", hint);
      cursor.expect("(", hint);
      const first = expression(cursor);
      cursor.expect("..", hint);
      const last = expression(cursor);
      cursor.expect(")", hint);
      cursor.expect("do", hint);
      return { name, first, last };
    }, () => false);
    this.damaged ||= !head;
    const opening = cursor.since(keyword);
    const body = yield* inner(this.statements());
    const closing = this.#closer(keyword, "end");
    return head && closing && { kind: "for", ...head, body, opening, closing, span: cursor.since(keyword) };
  }

  *#within(keyword: Token): Descent<Statement | undefined> {
    const { cursor } = this;
    cursor.usesExtension("`within`", keyword);
    const first = { keyword, body: yield* inner(this.statements()) };
    const middle = this.#closer(keyword, "apply");
    const apply = middle && { keyword: middle, body: yield* inner(this.statements()) };
    const closing = this.#closer(keyword, "end");
    return apply && closing && { kind: "within", first, apply, closing, span: cursor.since(keyword) };
  }

  *#switch(keyword: Token): Descent<Statement | undefined> {
    const { cursor } = this;
    cursor.usesDialect("`switch`", keyword);
    const entry = this.#end(keyword, place);
    const groups: ArmGroup[] = [];
    let arms: Arm[] = [];
    for (let start = -1; cursor.index > start;) {
      start = cursor.index;
      const arm = { cases: this.#labels("case"), body: yield* this.#armBody(), esacs: this.#labels("esac") };
      if (cursor.index > start) arms.push(arm);
      if (cursor.word !== "break") continue;
      groups.push({ arms, break: this.#word() });
      arms = [];
    }
    const defaultWord = this.#closer(keyword, "default");
    if (defaultWord && arms.length > 0) {
      cursor.report({
        code: "switch-shape",
        message: "the arms before `default` do not end with `break`",
        span: defaultWord,
        hint: "each group of arms ends with `esac`, its labels and `break`",
      });
    }
    const body = defaultWord ? yield* this.#armBody() : [];
    const defaultBreak = this.#closer(keyword, "break");
    const closer = this.#closer(keyword, "hctiws");
    const exit = closer && this.#end(closer, place);
    if (!defaultWord || !defaultBreak || !exit) return undefined;
    return {
      kind: "switch",
      entry,
      groups,
      default: { keyword: defaultWord, body },
      defaultBreak,
      exit,
      span: cursor.since(keyword),
    };
  }

  /** Unlike other lists of statements, an arm's may be empty. */
  *#armBody(): Descent<Statement[]> {
    return this.#atEndOfList() ? [] : yield* inner(this.statements());
  }

  #labels(word: string): Labels | undefined {
    const { cursor } = this;
    if (cursor.word !== word) return undefined;
    const keyword = this.#word();
    const values: Expression[] = [];
    do values.push(this.#end(keyword).expression); while (cursor.accept(":"));
    return { values, span: cursor.since(keyword) };
  }
}
