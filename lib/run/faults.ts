// Says why a run stopped: where, with which values, through which calls, and what to do.
import type { Compiled } from "../codegen/map.ts";
import { diagnose, type Diagnostic, grouped, plural, type Problem } from "../diagnostics/diagnostic.ts";
import { LIMITS } from "../diagnostics/limits.ts";
import type { Source, Span } from "../diagnostics/source.ts";
import type { Machine } from "../vm/machine.ts";
import { explain } from "./explain.ts";
import { lookingBack, Stack, type StackFrame } from "./frames.ts";
import { withHolders } from "./holders.ts";
import type { Loaded } from "./program.ts";
import { withShortage } from "./shortage.ts";

export type Stoppage = "no-instruction" | "bad-address" | "step-limit" | "output-limit" | "interrupted";

/** Lines of a chain of calls, not counting the last. */
const MAX_CALLS_SHOWN = 10;

export function reportStoppage({ source, compiled, spans }: Loaded, machine: Machine, reason: Stoppage): Diagnostic {
  const problem = describe(machine, reason);
  if (!compiled) {
    const last = reason === "no-instruction" ? machine.pc - (machine.br || machine.dir) : machine.pc;
    return diagnose({ ...problem, span: spans[last] }, source);
  }
  const stack = new Stack(compiled, machine);
  const failed = reason === "no-instruction" ? machine.pc - machine.br : undefined;
  return lookingBack(machine, () => {
    while (machine.steps > 0 && !stack.isReadable) machine.rewind(1);
  }, () => {
    const [frame, caller] = stack.frames();
    const check = failed === machine.pc ? compiled.checks.get(frame?.address) : undefined;
    const notes = callChain(stack.frames(), source);
    if (!check) return diagnose({ ...problem, ...wildHint(compiled, reason), span: frame?.origin.span, notes }, source);
    const { origin, direction } = frame;
    let fault = explain(check, { compiled, source, registers: machine.registers, origin, direction });
    if (check.kind === "still-referenced" && compiled.options.debuggable) {
      fault = withHolders(fault, compiled, source, machine, [...stack.frames()]);
    }
    if (check.kind === "out-of-memory") fault = withShortage(fault, check, compiled, machine);
    // A full stack is the call's fault, not the callee's.
    const line = (check.kind === "stack-overflow" && caller ? caller : frame).origin.span;
    return diagnose({ ...onLine(fault, line, source), notes: [...fault.notes ?? [], ...notes] }, source);
  });
}

function describe({ pc, br, dir, steps, registers, image }: Machine, reason: Stoppage): Problem {
  switch (reason) {
    case "step-limit":
      return {
        code: reason,
        message: `the program is still running after ${plural(steps, "step")}`,
        label: "stopped here",
        hint: "raise `--max-steps`, or look for a loop whose `until` never holds",
      };
    case "output-limit": {
      const message = `the program has printed more than ${grouped(LIMITS.outputLength)} characters, too many to keep`;
      return {
        code: reason,
        message,
        label: "stopped here",
        hint: "without `--json`, output is passed on instead of kept",
      };
    }
    case "interrupted":
      return { code: reason, message: `interrupted after ${plural(steps, "step")}`, label: "the program was here" };
    case "bad-address": {
      const address = registers[image.b[pc]];
      const what = image.isInstruction(address) ? "an instruction" : "outside the memory";
      return { code: reason, message: `\`EXCH\` at address ${pc} names address ${address}, which is ${what}` };
    }
    case "no-instruction": {
      const what = pc >= 0 && pc < image.size ? "a `DATA` word" : "outside the code";
      const from = steps > 0 ? ` from address ${pc - (br || dir)}` : "";
      const notes = [`after ${grouped(steps)} steps, with BR = ${br} and DIR = ${dir}`];
      const hint = br === 0
        ? "a program ends with `FINISH`"
        : "a jump must land on its partner branch; in a compiled file, a jump to `fault` is a failed check";
      return { code: reason, message: `the machine went${from} to address ${pc}, which is ${what}`, notes, hint };
    }
  }
}

function wildHint({ options }: Compiled, reason: Stoppage): Partial<Problem> {
  const isWild = reason === "bad-address" || reason === "no-instruction";
  return isWild && !options.checked ? { hint: "run without `--unchecked` to find the statement at fault" } : {};
}

/** A fault is reported on its statement's line, even if the text to blame stands on a later one. */
function onLine(fault: Problem, line: Span, source: Source): Problem {
  const { span = line, label = "", related = [] } = fault;
  if (source.lineIndex(span.start) === source.lineIndex(line.start)) return { ...fault, span };
  return { ...fault, span: line, label: "", related: [[span, label], ...related] };
}

/** A line for each call. A recursion shares one line, and the middle of a long chain is left out. */
function callChain(frames: Iterable<StackFrame>, source: Source): string[] {
  const runs: { frame: StackFrame; caller?: StackFrame; times: number }[] = [];
  let omitted = 0;
  const add = (frame: StackFrame, caller?: StackFrame): void => {
    const last = runs.at(-1);
    const repeats = last?.frame.unit === frame.unit && last.caller?.address === caller?.address &&
      last.frame.direction === frame.direction;
    if (repeats && omitted === 0) last.times++;
    else if (runs.length < MAX_CALLS_SHOWN || !caller) runs.push({ frame, caller, times: 1 });
    else omitted++;
  };
  let callee: StackFrame | undefined;
  for (const frame of frames) {
    if (callee) add(callee, frame);
    callee = frame;
  }
  if (callee) add(callee);

  const lines = runs.map(({ frame, caller, times }) => {
    const parts = [`in ${frame.unit.name}`];
    if (frame.direction < 0) parts.push("running backwards");
    if (caller) {
      const { file, line } = source.line(caller.origin.span.start);
      parts.push(`${caller.direction === frame.direction ? "called" : "uncalled"} at ${file}:${line}`);
    }
    return parts.join(", ") + (times > 1 ? ` (${grouped(times)} times)` : "");
  });
  if (omitted > 0) lines.splice(-1, 0, `… ${plural(omitted, "more call")}`);
  // A caller that is `main` going forwards goes without saying.
  return runs.length > 1 && omitted === 0 && callee!.direction > 0 ? lines.slice(0, -1) : lines;
}
