// What may be written at the cursor.
import { fits, INT, type Type, UNKNOWN } from "../check/types.ts";
import type { Edit } from "../diagnostics/diagnostic.ts";
import type { Span } from "../diagnostics/source.ts";
import { STANDARD_MODULES } from "../std/embedded.ts";
import { isUpdate } from "../syntax/operators.ts";
import type { Block } from "../syntax/outline.ts";
import { SIMPLE_WORDS } from "../syntax/simple.ts";
import { type Analysis, isWord } from "./analysis.ts";
import { asksForMore, callAround, isKeyword, openerOf } from "./context.ts";
import { commentOn, declarationOf } from "./hover.ts";
import {
  type Meaning,
  membersOf,
  methodsOf,
  ofClass,
  overloadsAt,
  typeEndingAt,
  typeNamed,
  visibleAt,
} from "./names.ts";
import { filledIn, lastLine, nextParts, STATEMENTS } from "./snippets.ts";

export interface Completion {
  label: string;
  kind: Meaning["kind"] | "keyword" | "module";
  detail?: string;
  comment?: string;
  /** What to write instead of the label, in an editor that can fill in blanks. */
  snippet?: string;
  /** Moves the line to where it belongs. */
  reindent?: Edit;
}

/**
 * `items` replace `span`, and come the likeliest first. They are not filtered by what `span` holds.
 * `sources` is asked for the names of the files that there are, if the cursor is in an `import`.
 */
export function complete(
  analysis: Analysis,
  offset: number,
  sources = (): string[] => [],
): { span: Span; items: Completion[] } {
  const { source, tokens } = analysis;
  const line = analysis.lineAround(offset);
  const path = /^\s*(?:import\s+"[^"]*"\s*)*import\s+"([^"]*)$/.exec(source.slice({ start: line.start, end: offset }))
    ?.[1];
  if (path !== undefined) {
    const { file } = source.line(offset);
    const folder = file.replace(/[^/]*$/, "");
    const near = sources().filter((name) => name !== file && name.startsWith(folder));
    const paths = new Set([...near.map((name) => name.slice(folder.length)).sort(), ...STANDARD_MODULES.keys()]);
    const items = Array.from(paths, (label): Completion => ({ label, kind: "module" }));
    return { span: { start: offset - path.length, end: offset }, items };
  }
  const token = tokens[analysis.indexBefore(offset)];
  const touches = token && offset <= token.end;
  const span = { start: touches && isWord(token) ? token.start : offset, end: offset };
  const isInText = (touches && !isWord(token) && token.kind !== "symbol") ||
    analysis.program.comments.some(({ start, end }) => start < offset && offset <= end);
  return { span, items: isInText ? [] : new Completer(analysis, span.start).items() };
}

class Completer {
  /** The index of the token before the cursor's word, and that token's text if it is in this file. */
  #last: number;
  #before: string;
  #line: Span;

  constructor(private analysis: Analysis, private offset: number) {
    this.#last = analysis.indexBefore(offset);
    const token = analysis.tokens[this.#last];
    this.#before = token?.start >= analysis.fileAround(offset).start ? token.text : "";
    this.#line = analysis.lineAround(offset);
  }

  get #startsLine(): boolean {
    return !(this.analysis.tokens[this.#last]?.start >= this.#line.start);
  }

  items(): Completion[] {
    const { analysis, offset } = this;
    const section = analysis.sectionAt(offset - 1);
    if (!section || !this.#before || section.keyword.text === "import") return keywords("class", "import", "const");
    const { keyword, owner, method } = section;
    const isUnfinished = asksForMore(analysis.tokens[this.#last]);
    if (keyword.text === "const") return isUnfinished ? this.#values(INT) : keywords("class", "const");
    if (this.#before === "inherits") return this.#classes().filter(({ label }) => label !== owner?.name);
    if (keyword.text === "class") {
      if (this.#startsLine) return [...this.#types(), ...keywords("method", "class", "const")];
      return analysis.tokens[this.#last - 1] === keyword ? keywords("inherits") : [];
    }
    if (this.#before === "method") return this.#overrides();
    if (method ? offset < method.span.end : keyword.start >= this.#line.start) {
      return this.#before === "(" || this.#before === "," ? this.#types() : [];
    }
    return isUnfinished ? this.#afterSymbol() : this.#startsLine ? this.#statements() : this.#afterWord();
  }

  #afterSymbol(): Completion[] {
    const { analysis } = this;
    const leftType = (): Type => typeEndingAt(analysis, this.#last - 1);
    if (this.#before === ".") return this.#named(membersOf(leftType()));
    if (this.#before === "::") return this.#calls(leftType());
    if (this.#before === "<=>") return this.#places(leftType());
    const call = (this.#before === "(" || this.#before === ",") && callAround(analysis.tokens, this.#last);
    if (call) {
      const types = overloadsAt(analysis, call.callee).flatMap(({ method }) => method!.parameters[call.argument] ?? []);
      return this.#values(types[0]?.type);
    }
    return this.#values(/^!?=$/.test(this.#before) ? leftType() : isUpdate(this.#before) ? INT : undefined);
  }

  /** After a word, a number or a closing bracket, the keyword that leads the line says what comes next. */
  #afterWord(): Completion[] {
    const { analysis } = this;
    const { tokens } = analysis;
    let lead = this.#last;
    const leads = (): boolean => isKeyword(analysis, lead) && !["int", "nil"].includes(tokens[lead].text);
    while (!leads() && !tokens[lead].startsLine) lead--;
    const written = tokens.slice(lead + 1, this.#last + 1);
    const isFirst = written.length === 0;
    const word = leads() ? tokens[lead].text : "";
    switch (word) {
      case "local":
        return isFirst ? this.#types() : written.some(({ text }) => text === "=") ? this.#statements() : [];
      case "construct":
        return isFirst ? this.#classes() : [];
      case "for":
        return written.length === 1 ? keywords("in") : [];
      case "in":
        return isFirst ? [] : keywords("do");
      case "new":
      case "delete":
      case "copy":
      case "uncopy":
        return isFirst ? this.#types() : this.#places(this.#typeAt(lead + 1));
      case "call":
      case "uncall":
        return isFirst ? this.#callees() : this.#before === ")" ? this.#statements() : [];
      case "put":
      case "take":
        return this.#places();
      case "delocal":
      case "destruct":
        return this.#restOfLastLine(lead);
      case "if":
      case "from":
        return isFirst ? this.#values() : keywords(...word === "if" ? ["then", "else"] : ["do", "loop"]);
      case "fi":
      case "until":
      case "hctiws":
        return isFirst ? [...this.#restOfLastLine(lead), ...this.#values()] : this.#statements();
      case "switch":
      case "case":
      case "esac":
      case "assert":
        return isFirst ? this.#values() : this.#statements();
      default:
        return this.#statements();
    }
  }

  /** The type that `new`, `delete`, `copy` or `uncopy` names. */
  #typeAt(index: number): Type {
    const { tokens } = this.analysis;
    let dimensions = 0;
    for (let at = this.#last; at > index; at--) {
      // Brackets that a name stands before belong to a place.
      if (tokens[at].text !== "]") dimensions = 0;
      else [at, dimensions] = [openerOf(tokens, at), dimensions + 1];
    }
    return typeNamed(this.analysis, index, dimensions);
  }

  #statements(): Completion[] {
    const around = this.analysis.blocksAround(this.offset);
    const words = [...new Set([...Object.keys(STATEMENTS), ...SIMPLE_WORDS])];
    return [
      ...around.length > 0 ? this.#continuations(around) : [],
      ...this.#places(),
      ...words.map((label): Completion => {
        const snippet = STATEMENTS[label];
        return { label, kind: "keyword", snippet, detail: snippet && filledIn(snippet).replace(/\n\s*/g, " … ") };
      }),
      ...around.length === 0 && this.#startsLine ? keywords("method", "class", "const") : [],
    ];
  }

  /** The innermost block's last line, if it lacks one, and its other keywords. */
  #continuations(around: Block[]): Completion[] {
    const { analysis, offset } = this;
    const [block] = around;
    const opener = block.words[0];
    const items = keywords(...nextParts(block, offset));
    const snippet = lastLine(analysis, block);
    // A block that is new may have taken the last line of one around it.
    const lacksEnd = block.bodyEnd === offset ||
      around.some((outer) => !outer.isClosed && lastLine(analysis, outer).split(" ")[0] === snippet.split(" ")[0]);
    if (lacksEnd) items.unshift({ label: filledIn(snippet).trimEnd(), kind: "keyword", snippet });
    if (!this.#startsLine || !opener.startsLine || opener.text === "switch") return items;
    const [span, text] = [{ start: this.#line.start, end: offset }, analysis.indentAround(opener.start)];
    return text === analysis.source.slice(span) ? items : items.map((item) => ({ ...item, reindent: { span, text } }));
  }

  #restOfLastLine(keyword: number): Completion[] {
    const { analysis } = this;
    const block = analysis.blockOf.get(analysis.tokens[keyword]);
    const written = analysis.source.slice({ start: analysis.tokens[keyword].start, end: this.offset });
    const [whole, start] = [block ? lastLine(analysis, block) : "", written.replace(/\s+/g, " ")];
    const snippet = whole.startsWith(start) ? whole.slice(start.length) : "";
    const label = filledIn(snippet).trimEnd();
    return label ? [{ label, kind: "keyword", snippet }] : [];
  }

  /** The names in scope, those that fit the `wanted` type first. */
  #visible(wanted: Type = UNKNOWN): Meaning[] {
    // The rest of a line has the scope of its start: that of `local` does not have the new variable yet.
    const { analysis } = this;
    const last = analysis.tokens[this.#last];
    const all = new Map<string, Meaning>();
    for (const meaning of visibleAt(analysis, asksForMore(last) ? last.start : this.offset)) {
      if (!all.has(meaning.name)) all.set(meaning.name, meaning);
    }
    const misfit = ({ type }: Meaning): number => Number(!fits(type, wanted) && !fits(wanted, type));
    return [...all.values()].sort((a, b) => misfit(a) - misfit(b));
  }

  #values(wanted?: Type): Completion[] {
    return [...this.#named(this.#visible(wanted)), ...wanted === INT ? [] : keywords("nil")];
  }

  #places(wanted?: Type): Completion[] {
    return this.#named(this.#visible(wanted).filter(({ kind }) => kind !== "constant"));
  }

  /** The methods of this object, and whatever leads to another object. */
  #callees(): Completion[] {
    const holdsObjects = (type: Type): boolean => type.kind === "array" ? holdsObjects(type.element) : type !== INT;
    const receivers = this.#visible().filter(({ type }) => holdsObjects(type));
    return [...this.#calls(this.analysis.sectionAt(this.offset - 1)?.owner), ...this.#named(receivers)];
  }

  #calls(type?: Type): Completion[] {
    const { analysis } = this;
    const hasArguments = /^[\w']*\s*\(/.test(analysis.source.slice({ start: this.offset, end: this.#line.end }));
    return methodsOf(analysis, type).map((meaning) => {
      const blanks = meaning.method!.parameters.map(({ name }, index) => `\${${index + 1}:${name}}`);
      return { ...this.#item(meaning), snippet: hasArguments ? undefined : `${meaning.name}(${blanks.join(", ")})` };
    });
  }

  #overrides(): Completion[] {
    const { analysis } = this;
    const { owner, method: typed } = analysis.sectionAt(this.offset - 1)!;
    const inherited = methodsOf(analysis, owner).filter((meaning) => meaning.owner !== owner && !typed);
    return this.#named(inherited).map((item) => ({ ...item, label: item.detail!.replace("method ", "") }));
  }

  #types(): Completion[] {
    return [...keywords("int"), ...this.#classes()];
  }

  #classes(): Completion[] {
    return this.#named(Array.from(this.analysis.classes.values(), ofClass));
  }

  #named(meanings: Meaning[]): Completion[] {
    return meanings.map((meaning) => this.#item(meaning));
  }

  #item(meaning: Meaning): Completion {
    const { name: label, kind } = meaning;
    return { label, kind, detail: declarationOf(this.analysis, meaning), comment: commentOn(this.analysis, meaning) };
  }
}

function keywords(...labels: string[]): Completion[] {
  return labels.map((label) => ({ label, kind: "keyword" }));
}
