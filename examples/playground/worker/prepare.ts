// From a program and its settings to a debugger that stands at the start, or to the reasons why there is none.
import { Debugger, type DebugOptions, type Diagnostic, invert, run, test } from "@rooplpp/rooplpp";
import type { Problem, Program, Reply } from "../protocol.ts";
import { problemOf } from "./observer.ts";

/** The worker cannot be stopped while it finds the result that an inverted `main` starts from. */
const MAX_FORWARD_STEPS = 500_000_000;

interface Prepared {
  problems: Problem[];
  intFields?: string[];
  options: DebugOptions;
  run?: { machine: Debugger; inverse: string };
}

export function prepare(program: Program, onOutput: DebugOptions["onOutput"]): Prepared {
  const { source, set, reverse, fromResult, heap, allocator } = program;
  // Only a compiled program can say which of the starting values still name a field.
  const scout = Debugger.start(source, { heap, allocator });
  const intFields = scout.session?.memory()?.main.slots.filter(({ type }) => type === "int").map(({ name }) => name);
  const known = Object.fromEntries(Object.entries(set).filter(([name]) => intFields?.includes(name)));
  let options: DebugOptions = { heap, allocator, reverse, set: known };
  const outcome = (errors: Diagnostic[]): Prepared => ({
    problems: [...errors, ...scout.warnings].map((diagnostic) => problemOf(diagnostic, source)),
    intFields,
    options,
  });
  if (!scout.session) return outcome(scout.errors);
  const inverse = invert(source);
  if (inverse.text === undefined) return outcome(inverse.errors);

  if (reverse && fromResult) {
    const result = run(source, { heap, allocator, set: known, maxSteps: MAX_FORWARD_STEPS, onOutput: () => {} });
    const note = "this stopped `main` on its way forwards, so its inverse has no result to start from";
    if (result.errors.length > 0) {
      return outcome(result.errors.map((error) => ({ ...error, notes: [...error.notes, note] })));
    }
    options = { heap, allocator, reverse, input: result };
  }
  const { session, errors } = Debugger.start(source, { ...options, onOutput });
  return { ...outcome(errors), run: session && { machine: session, inverse: inverse.text } };
}

/** `// expect` speaks of a forward run from zeros. The caller knows that this run ends. */
export function judge(source: string, options: DebugOptions, send: (reply: Reply) => void): void {
  const { set = {}, reverse, heap, allocator } = options;
  if (reverse || Object.keys(set).length > 0 || !/\/\/\s*expect/.test(source)) return;
  const { verdicts, passed } = test(source, { heap, allocator });
  send({ kind: "verdicts", verdicts, passed });
}
