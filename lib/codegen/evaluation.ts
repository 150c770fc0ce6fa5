// The computing half of one statement: finding places, reading them, and the checks on the way.
import { type Expression, isPlace, isSelf, type Link, type Place, placesIn } from "../check/tree.ts";
import { isReference, type Type } from "../check/types.ts";
import { addTo } from "../diagnostics/collections.ts";
import { Op } from "../pisa/instructions.ts";
import { compares, divides, shortCircuits } from "../syntax/operators.ts";
import { negate, type Test } from "./code.ts";
import type { Context } from "./context.ts";
import { MAX_COMPARED } from "../optimise/effects.ts";
import { type Address, equal, Holder, isNonZero, isZero, type Location, sign } from "./frame.ts";
import { Word } from "./layout.ts";
import type { Check, Shown } from "./map.ts";
import { flag } from "./operators.ts";
import { addressValue, constant, isPlain, not, own, plus, settle, type Value, valueOf, witness } from "./values.ts";

const MAX_SHOWN = 4;

/** What a statement may have found out about a place already, and so need not compute again. */
const Fact = { address: 0, value: 1, notNil: 2, length: 3 } as const;

function factAbout({ key }: Place, fact: typeof Fact[keyof typeof Fact]): number {
  return key * 4 + fact;
}

export class Evaluation {
  #mentions = new Map<number, number>();
  #placesByType = new Map<Type, Place[]>();
  #arraysByType = new Map<Type, Place[]>();
  #known = new Map<number, Location>();
  /** What has become known inside the right side of `&&` or `||`, which may not have run. */
  #conditional: number[] | undefined;
  /** Reads that may be of a cell that the statement changes. */
  #suspects: { read: Place; target: Place; location?: Location; address?: Holder }[] = [];

  /**
   * `read` lists all the expressions that will be evaluated, and `located` the places that will only be found.
   * Of those, the statement changes the `targets`.
   */
  constructor(
    private context: Context,
    private plan: { read: Expression[]; located?: Place[]; targets?: Place[]; leavesHeapWhole?: boolean },
  ) {
    const { read, located = [], targets = [] } = plan;
    for (const place of placesIn([...read, ...located, ...targets])) {
      const mentions = this.#mentions.get(place.key) ?? 0;
      this.#mentions.set(place.key, mentions + 1);
      if (mentions > 0) continue;
      if (place.type.kind === "array") addTo(this.#arraysByType, place.type, place);
      if (context.effects.inMemory(place)) addTo(this.#placesByType, place.type, place);
    }
  }

  value(expression: Expression): Value {
    if (expression.kind === "constant") return constant(expression.value);
    if (expression.kind === "length") {
      const base = this.#read(expression.array);
      this.requireNotNil(expression.array, base, "length");
      return valueOf(this.#length(expression.array, base));
    }
    if (expression.kind !== "chain") return valueOf(this.#read(expression));
    return this.#chain(expression.first, expression.links);
  }

  /** A branch's test for the expression being true. */
  test(expression: Expression): Test {
    const { operators } = this.context;
    if (expression.kind !== "chain" || expression.links.length > 1) return operators.test(this.value(expression));
    const [{ operator, operand }] = expression.links;
    if (!compares(operator)) return operators.test(this.value(expression));
    return operators.testOf(operator, this.value(expression.first), this.value(operand));
  }

  /** The places of a condition whose values are at hand, to show when its assertion fails. */
  shown(expression: Expression): Shown[] {
    const shown = new Map<number, Shown>();
    const pending = [expression];
    for (let next = 0; next < pending.length && shown.size < MAX_SHOWN; next++) {
      const part = pending[next];
      if (part.kind === "chain") {
        pending.push(
          part.first,
          ...part.links.slice(0, MAX_SHOWN).map(({ operand }) => operand),
        );
      }
      if (part.kind === "chain" || part.kind === "constant" || (part.kind === "variable" && part.variable.hidden)) {
        continue;
      }
      const fact = isPlace(part) ? factAbout(part, Fact.value) : factAbout(part.array, Fact.length);
      const holder = this.#known.get(fact) as Holder | undefined;
      if (holder?.register !== undefined) {
        shown.set(part.key, { span: part.span, type: part.type, value: witness(valueOf(holder)) });
      }
    }
    return [...shown.values()].sort((a, b) => a.span.start - b.span.start);
  }

  locate(place: Place): Location {
    if (place.kind === "variable") {
      const holder = this.context.holders.get(place.variable)!;
      return this.context.effects.inMemory(place) ? { base: holder, offset: 0 } : holder;
    }
    return this.#known.get(factAbout(place, Fact.address)) ??
      this.#remember(factAbout(place, Fact.address), this.#address(place));
  }

  /** The check for `aliasing`, once everything has been evaluated. */
  requireTargetsUnread(): void {
    const { frame, operators } = this.context;
    for (const { read, target, location, address } of this.#suspects) {
      const check: Check = { kind: "aliasing", subject: read.span, other: target.span };
      const changed = this.locate(target);
      if (changed instanceof Holder) this.#require(isZero(frame.register(address!)), check);
      else if (location) this.#require(negate(this.same(location as Address, changed)), check);
      else this.#require(operators.testOf("!=", valueOf(address!), addressValue(frame, changed)), check);
    }
  }

  /** A test for two addresses being one. Parts that they share are left out of the comparison. */
  same(a: Address, b: Address): Test {
    const { frame, operators } = this.context;
    const difference = b.offset - a.offset;
    if (a.base === b.base) {
      const [first, second] = [a, b].map(({ index }) => index ? valueOf(index) : constant(0));
      return operators.testOf("=", first, plus(second, difference));
    }
    if (a.index === b.index) return operators.testOf("=", valueOf(a.base), plus(valueOf(b.base), difference));
    return operators.testOf(
      "=",
      addressValue(frame, { ...a, offset: 0 }),
      addressValue(frame, { ...b, offset: difference }),
    );
  }

  requireNotNil(place: Place, reference: Holder, use: (Check & { kind: "nil-access" })["use"]): void {
    const { frame, notNil } = this.context;
    if (!frame.checked || isSelf(place) || notNil.has(place.key) || this.#known.has(factAbout(place, Fact.notNil))) {
      return;
    }
    this.#remember(factAbout(place, Fact.notNil), reference);
    this.#require(isNonZero(frame.register(reference)), { kind: "nil-access", subject: place.span, use });
  }

  /** Going backwards, the twin of this check in the uncomputing code comes first, so this one cannot fail. */
  #require(test: Test, check: Check): void {
    this.context.frame.require(test, check, 1);
  }

  #remember<Known extends Location>(fact: number, location: Known): Known {
    this.#known.set(fact, location);
    this.#conditional?.push(fact);
    return location;
  }

  #read(place: Place): Holder {
    const known = this.#known.get(factAbout(place, Fact.value));
    if (known) return known as Holder;
    const { frame, effects } = this.context;
    const location = this.locate(place);
    const overlapped = (this.plan.targets ?? []).filter((target) => effects.mayAlias(place, target));
    for (const target of frame.checked ? overlapped : []) this.#suspect(place, target, location);
    const mayBorrow = overlapped.length === 0 &&
      (location instanceof Holder || this.#isAlone(place, this.#placesByType, true));
    return this.#remember(factAbout(place, Fact.value), mayBorrow ? frame.borrow(location) : frame.copyOf(location));
  }

  /**
   * Optimisation: reading moves a word out of memory, and a copy takes two more steps. The word may stay out for the
   * whole statement if no other read can be of the same cell.
   */
  #isAlone(place: Place, others: Map<Type, Place[]>, canTellApart: boolean): boolean {
    if (this.plan.leavesHeapWhole || (this.#conditional && this.#mentions.get(place.key)! > 1)) return false;
    const sameType = others.get(place.type)!;
    return sameType.length <= MAX_COMPARED &&
      sameType.every((other) =>
        other.key === place.key || (canTellApart && !this.context.effects.mayAlias(place, other))
      );
  }

  #suspect(read: Place, target: Place, location: Location): void {
    const { frame } = this.context;
    // A holder made here is zero if this read is skipped, and so equals no address.
    if (location instanceof Holder) this.#suspects.push({ read, target, address: own(frame, constant(1)) });
    else if (this.#conditional) {
      this.#suspects.push({ read, target, address: own(frame, addressValue(frame, location)) });
    } else this.#suspects.push({ read, target, location });
  }

  #address(place: Place & { kind: "field" | "cell" }): Address {
    const { frame } = this.context;
    if (place.kind === "field") {
      const base = this.#read(place.object);
      this.requireNotNil(place.object, base, "field");
      return { base, offset: place.field.index };
    }
    const base = this.#read(place.array);
    let index = this.value(place.index);
    if (index.holder && (frame.checked || index.sign < 0)) index = valueOf(settle(frame, index));
    this.requireNotNil(place.array, base, "index");
    if (frame.checked) this.#requireInBounds(place, base, index);
    return { base, index: index.holder, offset: index.constant };
  }

  #length(array: Place, base: Holder): Holder {
    const { frame } = this.context;
    const header = { base, offset: Word.length };
    return this.#known.get(factAbout(array, Fact.length)) as Holder | undefined ??
      this.#remember(
        factAbout(array, Fact.length),
        this.#isAlone(array, this.#arraysByType, false) ? frame.borrow(header) : frame.copyOf(header),
      );
  }

  #requireInBounds({ array, index: { span } }: Place & { kind: "cell" }, base: Holder, index: Value): void {
    const { frame } = this.context;
    const length = this.#length(array, base);
    const check = (excess = 0): Check => (
      {
        kind: "out-of-bounds",
        subject: span,
        array: array.span,
        index: witness(index),
        length: witness(plus(valueOf(length), excess)),
      }
    );
    if (index.holder) {
      frame.within(() => {
        const [less, position, limit] = frame.registers(frame.fresh(), index.holder!, length);
        frame.emit(Op.SLTX, less, position, limit);
        return [less, position];
      }, ([less, position]) => {
        this.#require(sign(Op.BGEZ, position), check());
        this.#require(isNonZero(less), check());
      });
    } else if (index.constant < 0) {
      const limit = frame.register(length);
      this.#require(negate(equal(limit, limit)), check());
    } else {
      const limit = frame.register(length);
      frame.within(
        () => frame.immediate(Op.ADDI, limit, -index.constant),
        () => this.#require(sign(Op.BGTZ, limit), check(index.constant)),
      );
    }
  }

  #chain(first: Expression, links: Link[]): Value {
    const { frame, operators } = this.context;
    let left = this.value(first);
    for (const [position, { operator, operand }] of links.entries()) {
      if (operator === "&&" || operator === "||") {
        left = this.#logical(operator, left, operand);
        continue;
      }
      let right = this.value(operand);
      if (divides(operator) && frame.checked && (right.holder || right.constant === 0)) {
        right = valueOf(settle(frame, right));
        this.#require(isNonZero(frame.register(right.holder!)), { kind: "division-by-zero", subject: operand.span });
      }
      if (position === 0 && isReference(first.type) && left.holder && !right.holder) {
        left = operator === "=" ? not(operators.exists(left)) : operators.exists(left);
      } else left = operators.apply(operator, left, right);
    }
    return left;
  }

  #logical(operator: "&&" | "||", left: Value, operand: Expression): Value {
    const { frame, operators } = this.context;
    if (!left.holder && shortCircuits(operator, left.constant)) return constant(Number(left.constant !== 0));
    if (!left.holder || this.#isHarmless(operand)) return operators.apply(operator, left, this.value(operand));

    // `a || b` is `not (not a && not b)`. The flag made on the right is 0 if the right is skipped.
    const turn = operator === "&&" ? (value: Value): Value => value : not;
    const outer = this.#conditional;
    let both: Holder | undefined;
    const leftTest = operators.test(left);
    frame.when(operator === "&&" ? leftTest : negate(leftTest), () => {
      const facts: number[] = this.#conditional = [];
      const right = turn(operators.truth(this.value(operand)));
      both = right.owned && isPlain(right) ? right.holder : own(frame, right);
      for (const fact of facts) this.#known.delete(fact);
    });
    this.#conditional = outer;
    return turn(flag(both!));
  }

  /** Optimisation: a short right side that cannot fault is evaluated anyway, which spares two branches. */
  #isHarmless(expression: Expression, budget = { parts: 8 }): boolean {
    if (--budget.parts < 0 || expression.kind === "length") return false;
    if (expression.kind === "constant") return true;
    if (expression.kind === "chain") {
      return this.#isHarmless(expression.first, budget) &&
        expression.links.every(({ operator, operand }) =>
          !divides(operator) && operator !== "*" && this.#isHarmless(operand, budget)
        );
    }
    if (this.plan.targets?.some((target) => this.context.effects.mayAlias(expression, target))) return false;
    return isDirect(expression);
  }
}

/** Whether a place is found without evaluating anything: a variable, or a field of the method's own object. */
export function isDirect(place: Place): boolean {
  return place.kind === "variable" || (place.kind === "field" && isSelf(place.object));
}
