// Optimisation: counting a `for` loop, and the words that stay in registers while a loop runs.
import {
  type Expression,
  isPlace,
  isSelf,
  partsOf,
  type Place,
  type Statement,
  type StatementOf,
} from "../check/tree.ts";
import { LoopUsage, type Resident } from "../optimise/residents.ts";
import { Op } from "../pisa/instructions.ts";
import { branch, leap, negate } from "./code.ts";
import { contentsOf } from "./contents.ts";
import { type Context, holderAtHand } from "./context.ts";
import { Evaluation } from "./evaluation.ts";
import { Fact, factAbout } from "./facts.ts";
import { type Address, equal, headerWord, type Holder, isNonZero } from "./frame.ts";
import { holdersIn, spillAllBut } from "./keeping.ts";
import { addInto, constant, hold, times, valueOf, xorInto } from "./values.ts";

/** The registers that are left to a statement's temporaries, with the spare ones or without, and to a loop inside. */
const RESERVED = { besideSpare: 1, statement: 4, innerLoop: 6 };
/** A longer loop is left as it is, so that nested loops take linear time. */
const MAX_LOOP_NODES = 600;

/**
 * For `from i = first do body loop i += step until i = last`, where the body can change none of the four:
 *
 *             end = last + step
 *     top:    landing of again, unless i = first
 *             body   i += step
 *     again:  branch to top unless i = end
 *             i -= step   (end = …)⁻¹
 */
export function translateFor(context: Context, loop: StatementOf<"from">, translateBody: () => void): void {
  const { frame, effects, settled } = context;
  const { origin } = frame;
  const evaluation = new Evaluation(context, { read: [] });
  const { operator, target, value } = loop.loop[0] as StatementOf<"update">;
  const [first, last] = [loop.entry, loop.exit].map(({ expression }) => evaluation.value(partsOf(expression)[1]));
  const counter = evaluation.locate(target) as Holder;
  const step = times(evaluation.value(value), operator === "+=" ? 1 : -1);
  const prepare = (): Holder[] => {
    const end = frame.fresh(context.localRegisters);
    for (const term of [last, step]) addInto(frame, end, term);
    return [counter, hold(frame, first), end, step.holder ?? frame.zero];
  };
  const count = ([i, start, end]: number[]): void => {
    const [again, top] = leap(branch(negate(equal(i, end))), branch(negate(equal(i, start))));
    frame.push(top);
    translateBody();
    frame.origin = origin;
    addInto(frame, counter, step);
    frame.push(again);
    settled.forget(effects.changesOf(loop));
    addInto(frame, counter, step, -1);
  };
  // Without its exit, the loop does not mention `last`, which may therefore be put away.
  const passes = { ...loop, exit: loop.entry };
  frame.within(prepare, (counting) => withResidents(context, passes, counting, () => frame.using(counting, count)));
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
    return frame.copyOf({ base: context.holders.get(place.variable)!, offset: 0, contents: contentsOf(place) });
  }
  const container = how === "size" || place.kind === "variable" ? place : "array" in place ? place.array : place.object;
  const base = holderOf(container);
  const resident = frame.fresh(context.localRegisters);
  const fetch = (address: Address): void =>
    how === "moved"
      ? frame.exchange(resident, address)
      : frame.updating(address, (_, word) => xorInto(frame, resident, valueOf(word)));
  const act = (): void => {
    if (how === "size") return fetch(headerWord(base, "length"));
    const contents = contentsOf(place);
    if (place.kind !== "cell") {
      return fetch({ base, offset: (place as Place & { kind: "field" }).field.index, contents });
    }
    frame.within(() => {
      const [index, length, inside] = [
        holderOf(place.index),
        frame.copyOf(headerWord(base, "length")),
        frame.fresh(),
      ];
      const [flag, position, limit] = frame.registers(inside, index, length);
      for (const bound of [limit, 0]) frame.emit(Op.SLTX, flag, position, bound);
      return { flag, index };
    }, ({ flag, index }) => frame.when(isNonZero(flag), () => fetch({ base, index, offset: 0, contents })));
  };
  if (isSelf(container)) act();
  else frame.when(isNonZero(frame.register(base)), act);
  return resident;
}
