// Constants, classes, fields and method headers: everything that method bodies refer to.
import { addTo } from "../diagnostics/collections.ts";
import { plural, type Problem } from "../diagnostics/diagnostic.ts";
import { LIMITS } from "../diagnostics/limits.ts";
import type { Source, Span } from "../diagnostics/source.ts";
import { didYouMean, type Remedy, respell } from "../diagnostics/suggest.ts";
import type * as syntax from "../syntax/tree.ts";
import { Builder } from "./builder.ts";
import { type Constant, evaluateConstants } from "./constants.ts";
import { type Method, THIS } from "./tree.ts";
import {
  type ArrayType,
  type Class,
  findField,
  fits,
  type HeapType,
  INT,
  lineage,
  type Type,
  UNKNOWN,
} from "./types.ts";

/** Looking for near names takes time for each error, so only the first errors get a suggestion. */
const MAX_SUGGESTIONS = 50;

const FOREIGN_TYPES = /^(bool|boolean|char|long|short|byte|float|double|[Ss]tring|Integer)$/;

/** Where the standard library has each class. It is not loaded to find out; a test keeps this true. */
const STANDARD_CLASSES = new Map([
  ["Arrays", "std/arrays"],
  ["List", "std/list"],
  ["Map", "std/map"],
  ["Math", "std/math"],
  ["Queue", "std/list"],
  ["Random", "std/random"],
  ["Stack", "std/list"],
]);

export class Declarations {
  readonly problems: Problem[] = [];
  readonly build = new Builder();
  readonly types: HeapType[] = [];
  readonly methods = new Map<Method, syntax.Method>();
  /** Classes whose ancestry has an error. They may lack fields and methods for that reason alone. */
  readonly incomplete = new Set<Class>();
  readonly constants: Map<string, Constant>;
  /** What the program uses beyond the thesis, and only the checker can tell. */
  readonly additions: syntax.Addition[] = [];
  /** About how many tokens the program has grown by, through first parts of `within` that are written out twice. */
  repeated = 0;
  /** Each class's own methods by name. Those of one name differ in their number of parameters. */
  #overloads = new Map<Class, Map<string, Method[]>>();
  #classes = new Map<string, Class>();
  #arrays = new Map<Type, ArrayType>();

  constructor(readonly source: Source, { constants, classes }: Pick<syntax.Program, "constants" | "classes">) {
    this.constants = evaluateConstants(constants, this);
    const declared = new Map<Class, syntax.Class>();
    for (const declaration of classes) {
      const { text: name, span } = declaration.name;
      const type: Class = {
        kind: "class",
        name,
        span,
        fields: new Map(),
        fieldCount: 0,
        id: 0,
        lastId: 0,
      };
      if (this.#isNew("class", declaration.name, this.#classes.get(name))) this.#classes.set(name, type);
      declared.set(type, declaration);
    }
    this.#inherit(declared);
    const ordered = this.#number([...declared.keys()]);
    this.#limitAncestry(ordered);
    for (const type of ordered) this.#members(type, declared.get(type)!);
  }

  report(problem: Problem): void {
    if (this.problems.length < LIMITS.problems || problem.severity !== "warning") this.problems.push(problem);
  }

  suggest(name: syntax.Name, candidates: () => Iterable<string>, otherwise: string): Remedy {
    return respell(name, this.problems.length < MAX_SUGGESTIONS ? candidates() : [], otherwise);
  }

  /** The methods of one name that a class has or inherits: one for each number of parameters. */
  overloads(owner: Class | undefined, name: string): Method[] {
    const found = new Map<number, Method>();
    for (const type of lineage(owner)) {
      for (const method of this.#overloads.get(type)!.get(name) ?? []) {
        if (!found.has(method.parameters.length)) found.set(method.parameters.length, method);
      }
    }
    return [...found.values()];
  }

  /** All methods that a class has or inherits. */
  methodsOf(owner: Class): Method[] {
    const names = new Set([...lineage(owner)].flatMap((type) => [...this.#overloads.get(type)!.keys()]));
    return [...names].flatMap((name) => this.overloads(owner, name));
  }

  resolve({ name, dimensions }: Pick<syntax.TypeName, "name" | "dimensions">): Type {
    let type = name.text === "int" ? INT : this.#class(name) ?? UNKNOWN;
    for (let level = 0; level < dimensions && type !== UNKNOWN; level++) type = this.#arrayOf(type);
    return type;
  }

  #arrayOf(element: Type): ArrayType {
    if (!this.#arrays.has(element)) {
      const array: ArrayType = { kind: "array", name: `${element.name}[]`, element, id: this.types.length };
      this.types.push(array);
      this.#arrays.set(element, array);
    }
    return this.#arrays.get(element)!;
  }

  #class({ text, span }: syntax.Name): Class | undefined {
    const type = this.#classes.get(text);
    if (type) return type;
    const otherwise = "declare it, or `import` the file that has it";
    const remedy = FOREIGN_TYPES.test(text)
      ? { hint: "the only built-in type is `int`; 0 is false and any other value true", fix: [{ span, text: "int" }] }
      : this.#importOf({ text, span }) ??
        this.suggest({ text, span }, () => ["int", ...this.#classes.keys()], otherwise);
    this.report({ code: "unknown-class", message: `there is no class \`${text}\``, span, ...remedy });
  }

  #importOf({ text, span }: syntax.Name): Remedy | undefined {
    const module = STANDARD_CLASSES.get(text);
    if (!module) return undefined;
    const { source } = this;
    const { start } = source.lineSpan(source.lineIndex(span.start) - source.line(span.start).line + 1);
    return {
      hint: `declare it, or start the file with \`import "${module}"\` for the standard library's`,
      fix: [{ span: { start, end: start }, text: `import "${module}"\n` }],
    };
  }

  #isNew(what: string, name: syntax.Name, earlier?: { span: Span }, hint = "rename or remove one of them"): boolean {
    if (!earlier) return true;
    this.report({
      code: "duplicate-name",
      message: `the ${what} \`${name.text}\` is declared twice`,
      span: name.span,
      label: "declared again here",
      related: [[earlier.span, "first declared here"]],
      hint,
    });
    return false;
  }

  #inherit(declared: Map<Class, syntax.Class>): void {
    for (const [type, { parent }] of declared) {
      type.parent = parent && this.#class(parent);
      if (parent && !type.parent) this.incomplete.add(type);
    }
    const firstReachedFrom = new Map<Class, Class>();
    for (const start of declared.keys()) {
      let type: Class | undefined = start;
      for (; type && !firstReachedFrom.has(type); type = type.parent) firstReachedFrom.set(type, start);
      if (!type || firstReachedFrom.get(type) !== start) continue;
      const cycle = [type.name];
      for (let ancestor = type.parent!; ancestor !== type; ancestor = ancestor.parent!) cycle.push(ancestor.name);
      this.report({
        code: "inheritance-cycle",
        message: `\`${type.name}\` inherits from itself`,
        span: declared.get(type)!.parent!.span,
        notes: [[...cycle, type.name].join(" inherits ")],
        hint: "remove one of these `inherits`",
      });
      type.parent = undefined;
      this.incomplete.add(type);
    }
  }

  /** Numbers the classes in preorder, and returns them so: each after its parent. */
  #number(classes: Class[]): Class[] {
    const children = new Map<Class | undefined, Class[]>();
    for (const type of classes) addTo(children, type.parent, type);
    const ordered: Class[] = [];
    for (const pending = children.get(undefined)?.reverse() ?? []; pending.length > 0;) {
      const type = pending.pop()!;
      type.id = type.lastId = ordered.push(type) - 1;
      this.types.push(type);
      for (const child of children.get(type)?.reverse() ?? []) pending.push(child);
    }
    for (const { parent, lastId } of ordered.toReversed()) if (parent) parent.lastId = Math.max(parent.lastId, lastId);
    return ordered;
  }

  /** Every look-up walks the ancestors, so a line of them that is too long is reported once, and cut. */
  #limitAncestry(ordered: Class[]): void {
    const ancestors = new Map<Class, number>();
    for (const type of ordered) {
      ancestors.set(type, type.parent ? ancestors.get(type.parent)! + 1 : 0);
      if (ancestors.get(type)! <= LIMITS.nesting) continue;
      if (ancestors.get(type) === LIMITS.nesting + 1) {
        const message = `\`${type.name}\` has more than ${LIMITS.nesting} ancestors`;
        this.report({ code: "too-deep", message, span: type.span, hint: "let it inherit from a class nearer the top" });
      }
      type.parent = undefined;
      this.incomplete.add(type);
    }
  }

  #members(owner: Class, declaration: syntax.Class): void {
    if (owner.parent && this.incomplete.has(owner.parent)) this.incomplete.add(owner);
    owner.fieldCount = owner.parent?.fieldCount ?? 0;
    for (const { name, type } of declaration.fields) {
      const field = { name: name.text, type: this.resolve(type), index: owner.fieldCount, span: name.span };
      if (!this.#isNew("field", name, findField(owner, name.text))) continue;
      owner.fields.set(name.text, field);
      owner.fieldCount++;
    }
    this.#overloads.set(owner, new Map());
    for (const written of declaration.methods) this.#method(owner, written);
  }

  #method(owner: Class, written: syntax.Method): void {
    const method = this.#header(owner, written);
    const { name } = method;
    this.methods.set(method, written);
    const own = this.#overloads.get(owner)!;
    const takesAsMany = ({ parameters }: Method): boolean => parameters.length === method.parameters.length;
    const twin = name === "main" ? own.get(name)?.[0] : own.get(name)?.find(takesAsMany);
    const hint = name === "main"
      ? "`main` has no overloads; rename or remove one of them"
      : "rename or remove one of them; methods may share a name only if they take different numbers of parameters";
    if (!this.#isNew("method", written.name, twin, hint)) return;
    if (own.has(name)) this.additions.push({ kind: "dialect", feature: "an overload", span: written.name.span });
    addTo(own, name, method);
    const inherited = this.overloads(owner.parent, name);
    if (inherited.length > 0) this.#override(method, inherited.find(takesAsMany) ?? inherited[0]);
    method.family.push(method);
  }

  #header(owner: Class, { name, parameters, header }: syntax.Method): Method {
    const seen = new Map<string, syntax.Name>();
    for (const { name } of parameters) {
      if (this.#isNew("parameter", name, seen.get(name.text))) seen.set(name.text, name);
    }
    return {
      name: name.text,
      owner,
      self: this.build.declare(THIS, owner, header, true),
      parameters: parameters.map(({ name, type }) => this.build.declare(name.text, this.resolve(type), name.span)),
      body: [],
      span: header,
      family: [],
    };
  }

  #override(method: Method, overridden: Method): void {
    method.family = overridden.family;
    const [ours, theirs] = [method, overridden].map(({ parameters }) => parameters.map(({ type }) => type));
    if (ours.length === theirs.length && ours.every((type, i) => fits(type, theirs[i]) && fits(theirs[i], type))) {
      return;
    }
    this.report({
      code: "override-mismatch",
      message: `\`${method.name}\` overrides a method of \`${overridden.owner.name}\`, but takes other parameters`,
      span: method.span,
      label: `takes (${ours.map(({ name }) => name).join(", ")})`,
      related: [[overridden.span, `takes (${theirs.map(({ name }) => name).join(", ")})`]],
      hint: ours.length === theirs.length
        ? "give it the same parameter types, or another name"
        : `give it the same parameters, or another name; all overloads start in the class that first has the name`,
    });
  }

  main(): Method | undefined {
    const [main, ...others] = [...this.#classes.values()].flatMap((type) =>
      this.#overloads.get(type)!.get("main") ?? []
    );
    if (!main) {
      const near = [...this.methods.keys()].find(({ name }) => didYouMean("main", [name]));
      const hint = near
        ? `rename \`${near.name}\` to \`main\``
        : "add `method main()` to one class; that object's fields are the result";
      this.report({ code: "no-main", message: "no class has a `main` method", span: near?.span, hint });
    } else if (main.parameters.length > 0) {
      const message = `\`main\` takes ${plural(main.parameters.length, "parameter")}, but must take none`;
      this.report({
        code: "main-parameters",
        message,
        span: main.span,
        hint: "make the input a field, and give it a value with `--set`",
      });
    }
    for (const { span } of others) {
      const message = "more than one class has a `main` method";
      this.report({
        code: "multiple-mains",
        message,
        span,
        related: [[main.span, "the first is here"]],
        hint: "rename all but one",
      });
    }
    return main;
  }
}
