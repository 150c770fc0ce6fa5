// `call` and `uncall`: prepare the arguments, jump, and undo the preparation.
import { type Call, type Expression, type Family, isPlace, isSelf, type Method, type Place } from "../check/tree.ts";
import type { Class } from "../check/types.ts";
import { Op } from "../pisa/instructions.ts";
import { type CallGraph, isVirtual } from "../optimise/callgraph.ts";
import { branch, data, Instruction, pair } from "./code.ts";
import { contentsOf } from "./contents.ts";
import { type Context, holderAtHand, type Shared } from "./context.ts";
import { Fact, factAbout } from "./facts.ts";
import { isDirect, isWidened } from "../optimise/effects.ts";
import { CallFacts } from "../optimise/passing.ts";
import { Evaluation } from "./evaluation.ts";
import { type Address, type Frame, headerWord, Holder, isZero, type Location } from "./frame.ts";
import { PARAMETER_REGISTERS, Register, WAITING_REGISTERS } from "./layout.ts";
import type { Direction } from "./map.ts";
import { withoutTidying } from "./peephole.ts";
import { countReference, requireFits } from "./references.ts";
import { addInto, addressValue, plus, type Value, valueOf } from "./values.ts";

/**
 * A method takes the parameter registers from one end or from the other. It takes its callers' end if they mostly call
 * it on their own object, which is then in place already. Otherwise it takes the other, and theirs need not make room.
 */
export function chooseParameterRegisters(graph: CallGraph): Map<Family, number[]> {
  const chosen = new Map<Family, number[]>();
  const votesForLowEnd = new Map<Family, number>();
  for (const family of graph.components.flat().reverse()) {
    const end = (votesForLowEnd.get(family) ?? 0) >= 0 ? 1 : -1;
    const registers = end > 0 ? PARAMETER_REGISTERS : PARAMETER_REGISTERS.toReversed();
    chosen.set(family, registers.slice(0, family[0].parameters.length + 1));
    for (const { method, receiver } of graph.calls.get(family)!) {
      const vote = isSelf(receiver) ? end : -end;
      votesForLowEnd.set(method.family, (votesForLowEnd.get(method.family) ?? 0) + vote);
    }
  }
  return chosen;
}

/** The registers of a method's receiver and first parameters. The others lie in the slots just below its frame. */
export function parameterRegisters({ options, registers }: Shared, { family }: Method): number[] {
  return options.debuggable ? [] : registers.get(family)!;
}

/** `stop` marks the points just outside the jump, for a debugger. */
export function translateCall(context: Context, call: Call, stop: (direction: Direction) => void): void {
  const { frame, effects } = context;
  const direction = call.kind === "call" ? 1 : -1;
  frame.within(() => {
    const start = frame.code.length;
    const holders = new Arguments(context, call).prepare();
    if (isVirtual(call)) lookUp(context, call.method, holders[0]);
    if (!context.options.debuggable) {
      const bystanders = frame.holdersInRegisters().filter((holder) => !holders.includes(holder));
      const unseen = bystanders.reduce((registers, { register }) => registers | 1 << register!, 0);
      frame.append(withoutTidying(frame.code.splice(start), ~unseen, true));
    }
    arrange(context, call.method, holders);
    if (direction < 0 && effects.shows(call.method)) frame.immediate(Op.XORI, Register.reversed, 1);
  }, () => {
    stop(-1);
    const site = isVirtual(call) ? jumpVirtually(frame, direction) : jump(context, call.method, direction);
    site.note = { call: { direction, origin: frame.origin }, occupied: frame.occupied() };
    context.settled.forget(effects.changesOf(call));
    stop(1);
  });
}

/** Turns each argument into a holder of the word that the method gets. */
class Arguments {
  #frame: Frame;
  #facts: CallFacts;
  #registers: number[];
  /** The holders whose address is passed. */
  #addressed: Holder[] = [];
  /** The key of the place that each holder is passed for. */
  #passed = new Map<Holder, number>();

  constructor(private context: Context, private call: Call) {
    this.#frame = context.frame;
    this.#facts = new CallFacts(context.effects, call);
    this.#registers = parameterRegisters(context, call.method);
  }

  prepare(): Holder[] {
    const receiver = this.#receiver();
    // Every argument is evaluated before any is moved, since one may read another.
    const moves = this.call.arguments.map((argument, index) => this.#argument(argument, index));
    const holders = [receiver, ...moves.map((move) => move())];
    for (const holder of this.#addressed) this.#frame.spill(holder);
    return holders;
  }

  #receiver(): Holder {
    const { context, call: { receiver, method } } = this;
    const evaluation = new Evaluation(context, { read: [], located: [receiver] });
    const isMoved = !context.options.debuggable && isDirect(receiver) && this.#facts.isReceiverExclusive() &&
      this.#mayMove(receiver);
    const mayChange = !isMoved && this.#facts.mayChange([receiver]);
    const object = isMoved
      ? this.#frame.borrow(evaluation.locate(receiver), this.#preferred(-1))
      : this.#valueOf(receiver, -1, mayChange);
    evaluation.requireNotNil(receiver, object, "call");
    // A place that cannot change keeps its object alive by itself.
    if (mayChange && context.effects.frees(method, receiver.type)) countReference(this.#frame, object, 1, false);
    return object;
  }

  /** Evaluates an argument, and returns the step that then moves it. */
  #argument(argument: Expression, index: number): () => Holder {
    const { context: { effects }, call } = this;
    const frame = this.#frame;
    const byAddress = effects.isByAddress(call.method.parameters[index]);
    const passed = (holder: Holder): Holder => byAddress ? this.#addressOf(holder, index) : holder;
    const mayChange = this.#facts.mayChange([argument]);

    // A place that nothing changes is as good as its value. Moving it is cheaper only if it is close at hand.
    const isCopied = !isPlace(argument) || !this.#mayMove(argument, mayChange) ||
      (!mayChange && !byAddress && !(isDirect(argument) && this.#facts.isExclusive(index)));
    if (isCopied) {
      const value = this.#valueOf(argument, index, mayChange || effects.changesParameter(call.method, index));
      return () => passed(value);
    }
    const location = this.#locate(argument, index);
    if (isWidened(call, index)) return () => passed(this.#widen(argument, index, location));
    if (location instanceof Holder || !byAddress) return () => passed(frame.borrow(location, this.#preferred(index)));
    if (!isDirect(argument)) return () => location.base;
    return () => this.#pinned(index, addressValue(frame, location));
  }

  /** Names that are known to be equal may share a holder, which can go only once. A word in a register is best copied. */
  #mayMove(place: Place, mayChange = false): boolean {
    const holder = holderAtHand(this.context, place);
    if (!holder) return true;
    if (this.context.effects.inMemory(place)) return mayChange;
    if (!this.#passed.has(holder)) this.#passed.set(holder, place.key);
    return this.#passed.get(holder) === place.key;
  }

  #preferred(index: number): number[] {
    return this.#registers.slice(index + 1, index + 2);
  }

  #pinned(index: number, value: Value): Holder {
    const holder = this.#frame.fresh(this.#preferred(index));
    addInto(this.#frame, holder, value);
    return holder;
  }

  /**
   * Puts a word into a new holder, and uncomputes all else. Undone after the call, this subtracts the word as it then
   * is, and so the holder is zero again unless the argument has changed.
   */
  #pin(expression: Expression, index: number, mayChange: boolean, compute: () => Value, also?: () => void): Holder {
    const frame = this.#frame;
    const holder = frame.fresh([...this.#preferred(index), ...WAITING_REGISTERS]);
    if (mayChange) {
      frame.require(isZero(holder.register!), {
        kind: "argument-changed",
        subject: expression.span,
        isPlace: isPlace(expression),
      });
    }
    frame.within(compute, (value) => {
      addInto(frame, holder, value);
      also?.();
    });
    return holder;
  }

  #valueOf(expression: Expression, index: number, mayChange: boolean): Holder {
    return this.#pin(
      expression,
      index,
      mayChange,
      () => new Evaluation(this.context, { read: [expression] }).value(expression),
    );
  }

  #locate(place: Place, index: number): Location {
    const { context, call } = this;
    const evaluation = new Evaluation(context, { read: [], located: [place] });
    if (isDirect(place)) return evaluation.locate(place);
    const moved = context.kept.get(factAbout(place, Fact.moved));
    if (moved) {
      this.#frame.within(() => evaluation.locate(place), () => {});
      return moved as Holder;
    }
    const mayChange = this.#facts.mayRedirect(place);
    const container = place.kind === "cell" ? place.array : (place as Place & { kind: "field" }).object;
    const isHeld = mayChange && context.effects.frees(call.method, container.type);
    let address: Address;
    const base = this.#pin(place, index, mayChange, () => {
      address = evaluation.locate(place) as Address;
      return addressValue(this.#frame, address);
    }, () => isHeld && countReference(this.#frame, address.base, 1, false));
    return { base, offset: 0, contents: contentsOf(place) };
  }

  /** Moves a reference out of a place of a subclass. Undone, the checks come first: nil again, and the right class. */
  #widen(place: Place, index: number, location: Location): Holder {
    const { context: { effects }, call: { method } } = this;
    const frame = this.#frame;
    const isExclusive = this.#facts.isExclusive(index);
    const moved = isExclusive ? frame.borrow(location, this.#preferred(index)) : frame.fresh(this.#preferred(index));
    if (!isExclusive) frame.exchange(moved, location);
    if (effects.changesParameter(method, index)) requireFits(frame, moved, method.parameters[index].type, place);
    if (!isExclusive && frame.checked) {
      frame.updating(
        location,
        (register) => frame.require(isZero(register), { kind: "not-widened-nil", subject: place.span }),
      );
    }
    return moved;
  }

  #addressOf(holder: Holder, index: number): Holder {
    const frame = this.#frame;
    this.#addressed.push(holder);
    return this.#pinned(index, plus(valueOf(frame.fixed(Register.stack)), frame.spill(holder)));
  }
}

/** Saves the holders in the method's way, puts the arguments where it expects them, and opens its frame if any. */
export function arrange(context: Context, method: Method, holders: Holder[]): void {
  const { frame } = context;
  const registers = parameterRegisters(context, method);
  const onStack = holders.slice(registers.length);
  // A method that is not translated yet is part of the same recursion, and may use any register.
  const needed = context.touched.get(method.family) ?? -1;
  frame.touched |= context.touched.get(method.family) ?? 0;
  for (const holder of frame.holdersInRegisters()) {
    if (onStack.length > 0 || ((needed >> holder.register!) & 1 && !holders.includes(holder))) frame.spill(holder);
  }
  for (const holder of onStack) frame.spill(holder, frame.newSlot());
  registers.forEach((register, index) => {
    const occupant = holders.find((holder, other) => other !== index && holder.register === register);
    if (occupant) frame.stepAside(occupant);
    frame.moveTo(holders[index], register);
  });
  if (onStack.length > 0 || (needed >> Register.stack) & 1) frame.immediate(Op.ADDI, Register.stack, frame.depth);
}

export function jump({ frame, entries }: Context, method: Method, direction: Direction): Instruction {
  const site = frame.emit(direction > 0 ? Op.BRA : Op.RBRA, 0);
  site.target = entries.get(method);
  return site;
}

/** Adds the address of the receiver's method to the link register, which is free while the caller's link is saved. */
function lookUp(context: Context, { family }: Method, receiver: Holder): void {
  const { frame } = context;
  frame.updating(headerWord(receiver, "class"), (register, id) =>
    frame.within(() => {
      frame.addAddress(register, tableOf(context, family)[0]);
      return frame.borrow({ base: id, offset: -family[0].owner.id, contents: "table" });
    }, (entry) => frame.emit(Op.ADD, Register.link, entry.register!).clears = -1));
}

function tableOf({ tables, entries, types }: Shared, family: Family): Instruction[] {
  if (!tables.has(family)) {
    const { owner, name } = family[0];
    const methods = new Map(family.map((method) => [method.owner, method]));
    // A class comes after its parent.
    const table = (types.slice(owner.id, owner.lastId + 1) as Class[]).map((type, index) => {
      if (!methods.has(type)) methods.set(type, methods.get(type.parent!)!);
      const word = data(1, index === 0 ? `table_${name}` : undefined);
      word.target = entries.get(methods.get(type)!);
      return word;
    });
    tables.set(family, table);
  }
  return tables.get(family)!;
}

/** Jumps to the address in the link register. The method's return leaves the distance negated. */
function jumpVirtually(frame: Frame, direction: Direction): Instruction {
  const site = new Instruction(Op.SWAPBR, Register.link);
  const swap = [site, new Instruction(Op.NEG, Register.link)];
  frame.within(() => frame.addAddress(Register.link, site, -1), () => {
    if (direction > 0) return frame.append(swap);
    // To uncall, enter those two instructions from below, running backwards, and turn around again above them.
    const [over, turnBack] = pair(branch(), new Instruction(Op.RBRA));
    const [turnForward, out] = pair(new Instruction(Op.RBRA), branch());
    frame.append([over, turnForward, ...swap, turnBack, out]);
  });
  return site;
}
