// What a name means. It is worked out from the name's neighbours and the checker's declarations, so it needs no tree
// of the statement, which a half-typed one does not have.
import type { Method } from "../check/tree.ts";
import { type Class, type Field, INT, lineage, type Type, UNKNOWN } from "../check/types.ts";
import { LIMITS } from "../diagnostics/limits.ts";
import type { Span } from "../diagnostics/source.ts";
import type { Block } from "../syntax/outline.ts";
import type { Name } from "../syntax/tree.ts";
import type { Analysis, Section } from "./analysis.ts";
import { argumentCount, bindingAfter, isCallee, isKeyword, openerOf } from "./context.ts";

export interface Meaning {
  kind: "class" | "method" | "field" | "parameter" | "local" | "constant" | "this" | "length";
  name: string;
  /** Of the value that the name stands for. A class has itself here. */
  type: Type;
  /** The name in its declaration. */
  declared?: Span;
  /** The class that declares a field or a method. */
  owner?: Class;
  method?: Method;
}

const BEFORE_TYPE = ["class", "inherits", "local", "construct", "new", "delete", "copy", "uncopy"];

/** `depth` counts the selectors that follow, as in `a.b.c`. */
export function meaningOf(analysis: Analysis, index: number, depth = 0): Meaning | undefined {
  const { tokens } = analysis;
  const token = tokens[index];
  const section = token?.kind === "name" && !isKeyword(analysis, index) && analysis.sectionAt(token.start);
  if (!section) return undefined;
  const isNamed = ({ name }: Meaning): boolean => name === token.text;
  const before = tokens[index - 1].text;

  const declared = declaredBy(analysis, section, index);
  if (declared) return declared;
  if (namesType(analysis, section, index)) {
    const type = analysis.classes.get(token.text);
    return type && ofClass(type);
  }
  if (before === ".") return membersOf(typeEndingAt(analysis, index - 2, depth + 1)).find(isNamed);
  if (isCallee(tokens, index)) {
    const overloads = overloadsAt(analysis, index);
    const count = argumentCount(tokens, index);
    return overloads.find(({ method }) => method!.parameters.length === count) ?? overloads[0];
  }
  if (before === "method") return undefined;
  for (const meaning of visibleAt(analysis, token.start, token.text)) if (isNamed(meaning)) return meaning;
}

/** The declaration that stands for all mentions of a thing: for a method, the one that overrides no other. */
export function originOf(analysis: Analysis, { method, declared }: Meaning): Span | undefined {
  return method ? ofMethod(analysis, method.family[0] ?? method).declared : declared;
}

/** What a token declares, or names again at the end of its block. */
function declaredBy(analysis: Analysis, { keyword, owner, method }: Section, index: number): Meaning | undefined {
  const { tokens, blockOf } = analysis;
  const token = tokens[index];
  if (tokens[index - 1] === keyword && keyword.text === "class") return owner && ofClass(owner);
  if (tokens[index - 1] === keyword && method) return ofMethod(analysis, method);
  if (tokens[index - 1] === keyword && keyword.text === "const") return ofConstant({ text: token.text, span: token });
  const field = owner?.fields.get(token.text);
  if (field?.span.start === token.start) return ofField(field, owner!);
  if (method && token.start < method.span.end) {
    return parametersOf(method).find(({ declared }) => declared!.start === token.start);
  }
  let last = index - 1;
  while (tokens[last].text === "]" && tokens[last - 1].text === "[") last -= 2;
  const word = [last, last - 1].find((at) => blockOf.has(tokens[at]) && bindingAfter(tokens, at)?.name === index);
  const variable = word === undefined ? undefined : variableOf(analysis, blockOf.get(tokens[word])!);
  return variable?.name === token.text ? variable : undefined;
}

function namesType(analysis: Analysis, { keyword, method }: Section, index: number): boolean {
  const { tokens, source } = analysis;
  const [before, token] = [tokens[index - 1].text, tokens[index]];
  if (BEFORE_TYPE.includes(before) || keyword.text === "class") return true;
  if (before === "delocal") return tokens[index + 1].text !== "=";
  if (keyword.text !== "method" || (before !== "(" && before !== ",")) return false;
  return method ? token.start < method.span.end : source.lineIndex(token.start) === source.lineIndex(keyword.start);
}

/** What a plain name may mean at an offset, the hiding before the hidden. `only` is a name to which to keep. */
export function* visibleAt(analysis: Analysis, offset: number, only?: string): Generator<Meaning> {
  const { keyword, owner, method } = analysis.sectionAt(offset) ?? {};
  for (const block of analysis.blocksAround(offset)) {
    const variable = block.bodyStart <= offset && variableOf(analysis, block);
    if (variable) yield variable;
  }
  if (method) yield* parametersOf(method);
  for (const type of lineage(owner)) {
    const fields = only === undefined ? type.fields.values() : [type.fields.get(only) ?? []].flat();
    for (const field of fields) yield ofField(field, type);
  }
  for (const { name, span } of analysis.program.constants) {
    // A constant is made of those before it.
    if (keyword?.text === "const" && span.start >= keyword.start) break;
    yield ofConstant(name);
  }
  if (owner) yield { kind: "this", name: "this", type: owner };
}

/** What may follow a dot. */
export function membersOf(type: Type): Meaning[] {
  if (type.kind === "array") return [{ kind: "length", name: "length", type: INT }];
  if (type.kind !== "class") return [];
  return [...lineage(type)].flatMap((owner) => Array.from(owner.fields.values(), (field) => ofField(field, owner)));
}

export function methodsOf(analysis: Analysis, type?: Type): Meaning[] {
  return type?.kind === "class"
    ? analysis.declarations.methodsOf(type).map((method) => ofMethod(analysis, method))
    : [];
}

/** The methods that the name in a call may mean. */
export function overloadsAt(analysis: Analysis, callee: number): Meaning[] {
  const { tokens, declarations } = analysis;
  const { text, start } = tokens[callee];
  const type = tokens[callee - 1].text === "::" ? typeEndingAt(analysis, callee - 2) : analysis.sectionAt(start)?.owner;
  if (type?.kind !== "class") return [];
  return declarations.overloads(type, text).map((method) => ofMethod(analysis, method));
}

/** The type of the place whose last token is at an index. */
export function typeEndingAt(analysis: Analysis, index: number, depth = 0): Type {
  const text = analysis.tokens[index]?.text;
  if (depth > LIMITS.nesting) return UNKNOWN;
  if (text === ")") return typeEndingAt(analysis, index - 1, depth + 1);
  if (text !== "]") return meaningOf(analysis, index, depth)?.type ?? UNKNOWN;
  const array = typeEndingAt(analysis, openerOf(analysis.tokens, index) - 1, depth + 1);
  return array.kind === "array" ? array.element : UNKNOWN;
}

/** The type whose name is at an index. */
export function typeNamed({ tokens, classes, declarations }: Analysis, index: number, dimensions: number): Type {
  const { text } = tokens[index];
  const isKnown = text === "int" || classes.has(text);
  return isKnown ? declarations.resolve({ name: { text, span: tokens[index] }, dimensions }) : UNKNOWN;
}

function variableOf(analysis: Analysis, { words: [opener] }: Block): Meaning | undefined {
  const binding = bindingAfter(analysis.tokens, analysis.indexBefore(opener.end));
  if (!binding) return undefined;
  const declared = analysis.tokens[binding.name];
  const type = binding.type === undefined ? INT : typeNamed(analysis, binding.type, binding.dimensions);
  return { kind: "local", name: declared.text, type, declared };
}

export function ofClass(type: Class): Meaning {
  return { kind: "class", name: type.name, type, declared: type.span };
}

function ofConstant({ text, span }: Name): Meaning {
  return { kind: "constant", name: text, type: INT, declared: span };
}

function ofField({ name, type, span }: Field, owner: Class): Meaning {
  return { kind: "field", name, type, declared: span, owner };
}

function ofMethod({ declarations }: Analysis, method: Method): Meaning {
  const declared = declarations.methods.get(method)!.name.span;
  return { kind: "method", name: method.name, type: UNKNOWN, declared, owner: method.owner, method };
}

function parametersOf({ parameters }: Method): Meaning[] {
  return parameters.map(({ name, type, span }) => ({ kind: "parameter", name, type, declared: span }));
}
