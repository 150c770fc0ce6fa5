// Values to machine memory. The input is anyone's JSON, so every part is checked, and an error gives its path.
import { article, type Class, findField, fits, type HeapType, type Type } from "../check/types.ts";
import { Word } from "../codegen/layout.ts";
import { diagnose, type Diagnostic, plural, Refusal } from "../diagnostics/diagnostic.ts";
import { shorten } from "../diagnostics/source.ts";
import { didYouMean } from "../diagnostics/suggest.ts";
import { STATE_VERSION } from "./format.ts";
import type { Heap, Item } from "./heap.ts";

/** Fills a fresh machine's memory from a state, and then sets single int fields of the main object. */
export function loadState(heap: Heap, input: unknown = {}, set: Record<string, unknown> = {}): void {
  const loader = new Loader(heap);
  loader.state(input);
  loader.set(set);
}

/** A state's other keys are ignored, so JSON that was never meant to be all zeros would pass in silence. */
export function doubtsAbout(input: unknown): Diagnostic[] {
  const doubt = (message: string, hint: string): Diagnostic[] => [
    diagnose({ severity: "warning", code: "empty-state", message: `${message}, so every field starts as zero`, hint }),
  ];
  if (!isObject(input)) return [];
  const { fields, errors } = input;
  if (fields === undefined && Object.keys(input).some((key) => key !== "version" && key !== "heap")) {
    return doubt("the state has no `fields`", 'write the values as {"fields": {"n": 10}}');
  }
  const isOfFailure = Array.isArray(errors) && errors.length > 0 && Object.keys(fields ?? {}).length === 0;
  return isOfFailure ? doubt("the state is from a run that failed", "see its `errors`") : [];
}

class Loader {
  #entries: Item[] = [];
  #hasMainEntry = false;
  #types: Map<string, HeapType>;

  constructor(private heap: Heap) {
    this.#types = new Map(heap.compiled.program.types.map((type) => [type.name, type]));
  }

  state(input: unknown): void {
    const { version = STATE_VERSION, fields = {}, heap = [] } = asObject(input, "the state");
    if (!Number.isInteger(version) || Number(version) < 1) {
      refuse("version", `expected a version, found ${describe(version)}`);
    }
    if (Number(version) > STATE_VERSION) {
      refuse(
        "version",
        `this state has version ${version}, and this release reads up to ${STATE_VERSION}`,
        "use a newer rooplpp",
      );
    }
    const entries = asList(heap, "heap").map((entry, index) => asObject(entry, `heap[${index}]`));
    this.#entries = entries.map((entry, index) => this.#allocateEntry(entry, `heap[${index}]`));
    this.#fields(this.heap.mainObject, fields, "fields");
    entries.forEach(({ fields = {}, items }, index) => {
      const item = this.#entries[index];
      if (item.type.kind === "class") this.#fields(item, fields, `heap[${index}].fields`);
      else this.#cells(item, items as unknown[], `heap[${index}].items`);
    });
  }

  set(values: Record<string, unknown>): void {
    const { mainObject } = this.heap;
    for (const [name, value] of Object.entries(values)) {
      const path = `--set ${shorten(name)}`;
      if (/[.[]/.test(name)) refuse(path, "only a field of the main object can be set", "give the rest with `--input`");
      const index = this.#fieldIndex(mainObject, name, path);
      const type = this.heap.typeOfPart(mainObject, index);
      if (type.kind !== "int") {
        refuse(path, `the field is ${article(type)}, not an int`, "give objects and arrays with `--input`");
      }
      this.heap.words[mainObject.reference + index] = this.#word(value, type, path);
    }
  }

  #allocateEntry({ type: name, main = false, fields, items, ...others }: Record<string, unknown>, path: string): Item {
    for (const key in others) {
      refuse(`${path}.${shorten(key)}`, "an entry has only `type`, `main`, and `fields` or `items`");
    }
    if (typeof name !== "string") refuse(`${path}.type`, `expected the name of a type, found ${describe(name)}`);
    const type = this.#types.get(name) ??
      refuse(`${path}.type`, `the program has no type ${describe(name)}`, didYouMean(name, this.#types.keys()));
    if (type.kind === "class" && items !== undefined) refuse(`${path}.items`, "an object has `fields`, not `items`");
    if (type.kind === "array" && fields !== undefined) refuse(`${path}.fields`, "an array has `items`, not `fields`");
    if (main !== false) return this.#mainEntry(main, type, fields, path);
    return this.#allocate(type, type.kind === "array" ? asList(items, `${path}.items`).length : 0, path);
  }

  #mainEntry(main: unknown, type: HeapType, fields: unknown = {}, path: string): Item {
    const { mainObject } = this.heap;
    if (main !== true) refuse(`${path}.main`, `expected true or false, found ${describe(main)}`);
    if (type !== mainObject.type) {
      refuse(`${path}.type`, `the main object is ${article(mainObject.type)}, not ${article(type)}`);
    }
    if (this.#hasMainEntry) refuse(`${path}.main`, "there is only one main object, and an earlier entry stands for it");
    if (Object.keys(asObject(fields, `${path}.fields`)).length > 0) {
      refuse(`${path}.fields`, "the main object's entry has no fields", "give them in the state's own `fields`");
    }
    this.#hasMainEntry = true;
    return mainObject;
  }

  #allocate(type: HeapType, length: number, path: string): Item {
    const item = this.heap.allocate(type, length);
    if (item) return item;
    const { heapWords } = this.heap.compiled.memory;
    const message = `${path}: the state does not fit into a heap of ${plural(heapWords, "word")}`;
    const share = this.heap.compiled.allocator.parts
      ? ", or choose an `--allocator` that does not divide the heap"
      : "";
    throw new Refusal({ code: "out-of-memory", message, hint: `give it more with \`--heap\`${share}` });
  }

  #fieldIndex(object: Item, name: string, path: string): number {
    const type = object.type as Class;
    const names = (): string[] => this.heap.fieldsOf(type).map(({ name }) => name);
    const hint = (): string =>
      didYouMean(name, names()) ?? `its fields are: ${shorten(names().join(", "), 200) || "none"}`;
    return findField(type, name)?.index ?? refuse(path, `\`${type.name}\` has no such field`, hint());
  }

  #fields(item: Item, fields: unknown, path: string): void {
    for (const [name, value] of Object.entries(asObject(fields, path))) {
      const fieldPath = `${path}.${shorten(name)}`;
      const index = this.#fieldIndex(item, name, fieldPath);
      this.heap.words[item.reference + index] = this.#word(value, this.heap.typeOfPart(item, index), fieldPath);
    }
  }

  #cells(item: Item, values: unknown[], path: string): void {
    const type = this.heap.typeOfPart(item, 0);
    for (let index = 0; index < item.count; index++) {
      this.heap.words[item.reference + index] = this.#word(values[index], type, `${path}[${index}]`);
    }
  }

  #word(value: unknown, type: Type, path: string): number {
    if (type.kind === "int") {
      if (typeof value !== "number" || (Number.isFinite(value) && !Number.isInteger(value))) {
        refuse(path, `expected an int, found ${describe(value)}`);
      }
      return value === (value | 0)
        ? value
        : refuse(path, `${value} is out of range`, "an int lies between -2147483648 and 2147483647");
    }
    if (value === null) return 0;
    let item: Item;
    if (type.kind === "array" && Array.isArray(value)) {
      item = this.#allocate(type, value.length, path);
      this.#cells(item, value, path);
    } else item = this.#referred(value, type, path);
    if (this.heap.compiled.options.checked) this.heap.words[item.reference + Word.count]++;
    return item.reference;
  }

  #referred(value: unknown, type: Type, path: string): Item {
    if (!isObject(value) || !Object.hasOwn(value, "ref")) {
      const hint = `write null, ${type.kind === "array" ? "a list, " : ""}or {"ref": n} with an index into \`heap\``;
      refuse(path, `expected ${article(type)}, found ${describe(value)}`, hint);
    }
    const item = typeof value.ref === "number" ? this.#entries[value.ref] : undefined;
    if (!item) {
      const entries = plural(this.#entries.length, "entry", "entries");
      refuse(`${path}.ref`, `${describe(value.ref)} is no index into \`heap\`, which has ${entries}`);
    }
    if (!fits(item.type, type)) {
      refuse(path, `expected ${article(type)}, but heap[${value.ref}] is ${article(item.type)}`);
    }
    return item;
  }
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function asObject(value: unknown, path: string): Record<string, unknown> {
  return isObject(value) ? value : refuse(path, `expected an object, found ${describe(value)}`);
}

function asList(value: unknown, path: string): unknown[] {
  return Array.isArray(value) ? value : refuse(path, `expected a list, found ${describe(value)}`);
}

function describe(value: unknown): string {
  if (value === undefined) return "nothing";
  if (typeof value === "string") return JSON.stringify(shorten(value));
  return Array.isArray(value)
    ? "a list"
    : isObject(value)
    ? "an object"
    : `${value}${typeof value === "bigint" ? "n" : ""}`;
}

function refuse(path: string, complaint: string, hint?: string): never {
  throw new Refusal({ code: "bad-state", message: `${path}: ${complaint}`, hint });
}
