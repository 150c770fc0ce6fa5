// Optimisation: words that stay in registers for longer than one statement.
import type { End, Expression, Place, Statement, StatementOf } from "../check/tree.ts";
import { isPlace, isSelf } from "../check/tree.ts";
import { LoopUsage, type Resident } from "../optimise/residents.ts";
import { Op } from "../pisa/instructions.ts";
import { inverse, isSameCode } from "./code.ts";
import { type Context, holderAtHand } from "./context.ts";
import { Fact, factAbout, type Known } from "./facts.ts";
import { Evaluation } from "./evaluation.ts";
import { type Address, Holder, isNonZero } from "./frame.ts";
import { Word } from "./layout.ts";
import { constant, hold, valueOf, xorInto } from "./values.ts";

/** The registers that are left to a statement's temporaries, with the spare ones or without, and to a loop inside. */
const RESERVED = { besideSpare: 1, statement: 4, innerLoop: 6 };
/** A longer loop is left as it is, so that nested loops take linear time. */
const MAX_LOOP_NODES = 600;

/**
 *     e1   body   e2⁻¹
 *
 * Both are the same code, but each reports its faults on its own line. `at` moves on to an end's line.
 */
export function translateKeep(
  context: Context,
  { what, entry, body, exit }: StatementOf<"keep">,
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
    if (body.length > 0 && frame.freeRegisters() < RESERVED.statement + 2) {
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

function holdersIn(known: Known | undefined): (Holder | undefined)[] {
  if (!known || known instanceof Holder) return [known];
  return "base" in known ? [known.base, known.index] : [known.holder];
}

function spillAllBut({ frame }: Context, wanted: (Holder | undefined)[]): void {
  for (const holder of frame.holdersInRegisters()) if (!wanted.includes(holder)) frame.spill(holder);
}

export function mayHaveResidents({ options, extents, isRecursive }: Context, loop: Statement): boolean {
  const { nodes, calls } = extents.of(loop);
  // A larger frame could make a recursion use up the stack.
  return !options.debuggable && nodes <= MAX_LOOP_NODES && !(calls > 0 && isRecursive);
}

/**
 *     put away what the loop does not use   load the residents   loop   (all that)⁻¹
 *
 * Loading never faults: what cannot be reached stays 0, and the checks remain where the loop uses it. `counting` are
 * holders that the loop needs beyond those that it mentions.
 */
export function withResidents(context: Context, loop: Statement, counting: Holder[], translateLoop: () => void): void {
  const { frame, effects, extents, kept } = context;
  const { loops } = extents.of(loop);
  if (!mayHaveResidents(context, loop)) return translateLoop();
  const usage = new LoopUsage(loop);
  const used = [...usage.mentions.values()].flatMap(({ expression }) => [
    expression.kind === "variable" ? context.holders.get(expression.variable) : undefined,
    ...Object.values(Fact).flatMap((fact) => holdersIn(kept.get(factAbout(expression, fact)))),
  ]).concat(counting);
  const reserved = (usage.needsRoutines ? RESERVED.statement : RESERVED.besideSpare) + usage.localDepth +
    (loops > 1 ? RESERVED.innerLoop : 0);
  const idle = frame.holdersInRegisters().filter((holder) => !used.includes(holder));
  const absent = [...new Set(used)].filter((holder) => holder?.slot !== undefined && holder.register === undefined);
  const room = frame.freeRegisters() + idle.length - absent.length - reserved;
  const residents = usage.residents(effects, room, (resident) => isAtHand(context, resident));

  const added: number[] = [];
  frame.within(() => {
    if (usage.callWeight >= 0.5 || room - residents.length < idle.length) spillAllBut(context, used);
    if (room >= 0 && usage.callWeight < 0.5) frame.registers(...absent as Holder[]);
    frame.registers(...counting);
    for (const resident of residents) {
      added.push(factAbout(resident.place, Fact[resident.how]));
      kept.set(added.at(-1)!, load(context, resident));
    }
  }, translateLoop);
  for (const fact of added) kept.delete(fact);
}

function isAtHand(context: Context, { how, place }: Resident): boolean {
  return how === "size" ? context.kept.has(factAbout(place, Fact.size)) : holderAtHand(context, place) !== undefined;
}

function load(context: Context, { how, place }: Resident): Holder {
  const { frame } = context;
  const holderOf = (part: Expression): Holder =>
    isPlace(part) ? holderAtHand(context, part)! : hold(frame, constant((part as { value: number }).value));
  if (place.kind === "variable" && how !== "size") {
    return frame.copyOf({ base: context.holders.get(place.variable)!, offset: 0 });
  }
  const container = how === "size" || place.kind === "variable" ? place : "array" in place ? place.array : place.object;
  const base = holderOf(container);
  const resident = frame.fresh(context.localRegisters);
  const fetch = (address: Address): void =>
    how === "moved"
      ? frame.exchange(resident, address)
      : frame.updating(address, (_, word) => xorInto(frame, resident, valueOf(word)));
  const act = (): void => {
    if (how === "size") return fetch({ base, offset: Word.length });
    if (place.kind !== "cell") return fetch({ base, offset: (place as Place & { kind: "field" }).field.index });
    frame.within(() => {
      const [index, length, inside] = [
        holderOf(place.index),
        frame.copyOf({ base, offset: Word.length }),
        frame.fresh(),
      ];
      const [flag, position, limit] = frame.registers(inside, index, length);
      for (const bound of [limit, 0]) frame.emit(Op.SLTX, flag, position, bound);
      return { flag, index };
    }, ({ flag, index }) => frame.when(isNonZero(flag), () => fetch({ base, index, offset: 0 })));
  };
  if (isSelf(container)) act();
  else frame.when(isNonZero(frame.register(base)), act);
  return resident;
}
