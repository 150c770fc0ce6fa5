// What the library's functions take, and how it is checked.
import { DEFAULT_HEAP, DEFAULT_STACK } from "../codegen/layout.ts";
import type { Options } from "../codegen/map.ts";
import { diagnose, type Diagnostic, grouped, Refusal } from "../diagnostics/diagnostic.ts";
import { LIMITS } from "../diagnostics/limits.ts";
import { shorten } from "../diagnostics/source.ts";
import { didYouMean } from "../diagnostics/suggest.ts";
import type { Layouts } from "../heap/allocator.ts";
import { powerOfTwo } from "../heap/blocks.ts";
import { buddy } from "../heap/buddy.ts";

/** How to compile. */
export interface CompileOptions {
  /** Leave out every run-time check but `out-of-memory`, as the thesis's compiler does. */
  unchecked?: boolean;
  /** The heap's size in words, which is rounded up to a power of two. The default is 2^25. */
  heap?: number;
  /** How the heap is managed: `buddy` (the default), `pool`, `per-size`, `per-power`, `shared` or `merging`. */
  allocator?: string;
  /** The stack's size in words. The default is 2^23. */
  stack?: number;
}

/** Where a run starts. None of these apply to a `.pal`. */
export interface StartOptions {
  /** A state, such as an earlier run's result. It is checked, so it may be any parsed JSON. Missing fields are zero. */
  input?: unknown;
  /** Values for int fields of the main object. They override those of `input`. */
  set?: Record<string, number>;
  /** Run `main` backwards, from its end to its start. */
  reverse?: boolean;
}

/** What each option is, as {@link kindOf} names it. JavaScript checks none of them, and `"false"` is true. */
const OPTION_KINDS = {
  unchecked: "Boolean",
  reverse: "Boolean",
  stats: "Boolean",
  heap: "Number",
  allocator: "String",
  stack: "Number",
  maxSteps: "Number",
  set: "Object",
  onOutput: "Function",
};

/** One object may serve several functions, so an option is unknown only if none of them takes it. */
export function unknownOptions(options: object): Diagnostic[] {
  const known = [...Object.keys(OPTION_KINDS), "input", "engine", "strict"];
  return Object.keys(kindOf(options) === "Object" ? options : {}).filter((name) => !known.includes(name)).map((name) =>
    diagnose({
      severity: "warning",
      code: "unknown-option",
      message: `there is no option \`${shorten(name)}\`, so it has no effect`,
      hint: didYouMean(name, known) ?? `the options are ${known.toSorted().join(", ")}`,
    })
  );
}

function kindOf(value: unknown): string {
  return typeof value === "function" ? "Function" : Object.prototype.toString.call(value).slice("[object ".length, -1);
}

function requireKind(what: string, value: unknown, kind: string): void {
  if (kindOf(value) === kind) return;
  throw new Refusal({ code: "usage", message: `${what} must be of type ${kind}, not ${kindOf(value)}` });
}

/**
 * Checks the options of any of the library's functions, and picks out the compiler's. The caller brings the allocators,
 * so that a run with the default need not load the others.
 */
export function compilerOptions(options: CompileOptions, debuggable = false, layouts: Layouts = { buddy }): Options {
  requireKind("the options", options, "Object");
  for (const [name, kind] of Object.entries(OPTION_KINDS)) {
    const value = options[name as keyof CompileOptions];
    if (value !== undefined) requireKind(`the option \`${name}\``, value, kind);
  }
  const { unchecked, heap = DEFAULT_HEAP, stack = DEFAULT_STACK, allocator = "buddy" } = options;
  requireRange("heap", heap, 1, LIMITS.heapWords);
  requireRange("stack", stack, 1, LIMITS.stackWords);
  if (!Object.hasOwn(layouts, allocator)) {
    const names = Object.keys(layouts);
    const message = `\`--allocator\` takes one of ${names.join(", ")}`;
    throw new Refusal({ code: "usage", message, hint: didYouMean(allocator, names) });
  }
  const layout = layouts[allocator];
  return { checked: !unchecked, debuggable, allocator, layout, heapWords: powerOfTwo(heap), stackWords: stack };
}

export function requireRange(option: string, value: number, least: number, most: number): void {
  if (Number.isInteger(value) && value >= least && value <= most) return;
  throw new Refusal({
    code: "usage",
    message: `\`--${option}\` takes a whole number from ${least} to ${grouped(most)}, not ${value}`,
  });
}

/** Turns a refusal into a result, so that the library throws only for its own bugs. */
export function unlessRefused<Result>(attempt: () => Result, refused: (errors: Diagnostic[]) => Result): Result {
  try {
    return attempt();
  } catch (error) {
    if (isStackOverflow(error)) return refused([diagnose(STACK_TOO_SMALL)]);
    if (!(error instanceof Refusal)) throw error;
    return refused([diagnose(error.problem)]);
  }
}

const STACK_TOO_SMALL = {
  code: "too-deep",
  message: "the program nests too deeply for what is left of JavaScript's stack",
  hint: "move the inner part into a method, or into a local variable",
};

/** Each engine has its own words for it. */
function isStackOverflow(error: unknown): boolean {
  return error instanceof Error && /maximum call stack size|too much recursion|stack overflow/i.test(error.message);
}
