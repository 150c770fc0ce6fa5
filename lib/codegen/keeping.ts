// Optimisation: an expression that stays computed while several statements run.
import type { End, Keep, Place } from "../check/tree.ts";
import { inverse, isSameCode } from "./code.ts";
import type { Context } from "./context.ts";
import { Evaluation } from "./evaluation.ts";
import type { Known } from "./facts.ts";
import { Holder } from "./frame.ts";

/** With fewer free registers than this, what only served to compute a kept word goes to the stack. */
const FEW = 4;

/**
 *     e1   body   e2⁻¹
 *
 * Both are the same code, but each reports its faults on its own line. `at` moves on to an end's line.
 */
export function translateKeep(
  context: Context,
  { what, entry, body, exit }: Keep,
  at: (end: End) => void,
  translateBody: () => void,
): void {
  const { frame } = context;
  const evaluate = (end: End): Map<number, Known> => {
    at(end);
    const older = frame.holdersInRegisters();
    const plan = what === "address" ? { read: [], located: [end.expression as Place] } : { read: [end.expression] };
    const evaluation = new Evaluation(context, { ...plan, leavesHeapWhole: body.length > 0 });
    const results = holdersIn(evaluation.keep(what, end.expression));
    if (body.length > 0 && frame.freeRegisters() < FEW) {
      spillAllBut(context, [...older, ...results]);
    }
    return evaluation.known;
  };
  const isTwice = entry.span !== exit.span || entry.expression !== exit.expression;
  const closing = isTwice ? frame.rehearse(() => evaluate(exit)) : undefined;
  const start = frame.mark();
  const known = evaluate(entry);
  const end = frame.mark();
  // Equal expressions may be bracketed differently. The body evaluates them itself if it must.
  if (closing && !isSameCode(closing, frame.code.slice(start.code))) {
    frame.uncompute(start, end);
    return translateBody();
  }
  knowing(context, known, translateBody);
  frame.uncompute(start, end, closing && inverse(closing));
}

function knowing({ kept }: Context, facts: Map<number, Known>, act: () => void): void {
  const added = [...facts].filter(([fact]) => !kept.has(fact));
  for (const [fact, known] of added) kept.set(fact, known);
  act();
  for (const [fact] of added) kept.delete(fact);
}

export function holdersIn(known: Known | undefined): (Holder | undefined)[] {
  if (!known || known instanceof Holder) return [known];
  return "base" in known ? [known.base, known.index] : [known.holder];
}

export function spillAllBut({ frame }: Context, wanted: (Holder | undefined)[]): void {
  for (const holder of frame.holdersInRegisters()) if (!wanted.includes(holder)) frame.spill(holder);
}
