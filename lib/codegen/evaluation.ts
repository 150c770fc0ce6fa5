// The computing half of one statement: finding places, reading them, and the checks on the way.
import {
  type Expression,
  isPlace,
  isSelf,
  type Keep,
  type Link,
  type Place,
  placesIn,
  type Variable,
} from "../check/tree.ts";
import { isReference, type Type } from "../check/types.ts";
import { addTo } from "../diagnostics/collections.ts";
import { compares, divides, shortCircuits } from "../syntax/operators.ts";
import { requireInBounds } from "./bounds.ts";
import { negate, type Test } from "./code.ts";
import { contentsOf } from "./contents.ts";
import { type Context, holderAtHand } from "./context.ts";
import { Fact, factAbout, type FactKind, type Known } from "./facts.ts";
import { cannotFault, MAX_COMPARED } from "../optimise/effects.ts";
import { type Address, headerWord, Holder, isNonZero, isZero, type Location } from "./frame.ts";
import type { Check, Shown } from "./map.ts";
import { flag } from "./operators.ts";
import {
  addressValue,
  constant,
  isNatural,
  isPlain,
  not,
  own,
  plus,
  settle,
  type Value,
  valueOf,
  witness,
} from "./values.ts";

const MAX_SHOWN = 4;

export class Evaluation {
  #mentions = new Map<number, number>();
  #placesByType = new Map<Type, Place[]>();
  /** What the statement has found out already, and so need not compute again. */
  readonly known = new Map<number, Known>();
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
      if (!holderAtHand(context, place)) addTo(this.#placesByType, place.type, place);
    }
  }

  /** This and the methods through which it recurses do little else, so that a small stack holds 1,000 levels. */
  value(expression: Expression): Value {
    const known = this.#recall(expression, Fact.value) as Value | undefined;
    if (known) return known;
    if (isPlace(expression)) return valueOf(this.#read(expression));
    const value = expression.kind === "chain"
      ? this.#chain(expression.first, expression.links)
      : expression.kind === "length"
      ? this.#length(expression.array)
      : constant(expression.value);
    const isShown = expression.kind === "length" || expression.written;
    return isShown ? this.#remember(expression, Fact.value, { ...value, owned: false }) : value;
  }

  knows(expression: Expression): boolean {
    return this.#recall(expression, Fact.value) !== undefined;
  }

  /** The two factors of a product of variables, which is then not made; otherwise just the value. */
  factors(expression: Expression): Value[] {
    const last = expression.kind === "chain" ? expression.links.at(-1) : undefined;
    if (expression.kind !== "chain" || last?.operator !== "*" || this.knows(expression)) {
      return [this.value(expression)];
    }
    const [left, right] = [this.#chain(expression.first, expression.links.slice(0, -1)), this.value(last.operand)];
    return left.holder && right.holder ? [left, right] : [this.context.operators.apply("*", left, right)];
  }

  /** Evaluates an expression for later statements, which will find it in {@link known}. */
  keep(what: Keep["what"], expression: Expression): Known {
    if (what === "address") return this.locate(expression as Place);
    let value = this.value(expression);
    if (Math.abs(value.factor) !== 1) value = valueOf(settle(this.context.frame, value));
    if (what === "receiver") this.requireNotNil(expression as Place, value.holder!, "call");
    return this.#remember(expression, Fact.value, { ...value, owned: false });
  }

  /** A branch's test for the expression being true. */
  test(expression: Expression): Test {
    const { operators } = this.context;
    const isWhole = expression.kind !== "chain" || expression.written || this.knows(expression);
    if (isWhole || expression.links.length > 1) return operators.test(this.value(expression));
    const [{ operator, operand }] = expression.links;
    if (!compares(operator)) return operators.test(this.value(expression));
    return operators.testOf(operator, this.value(expression.first), this.value(operand));
  }

  /** The places of a condition whose values are at hand, to show when its assertion fails. */
  shown(expression: Expression): Shown[] {
    const shown = new Map<Variable | number, Shown>();
    const pending = [expression];
    for (let next = 0; next < pending.length && shown.size < MAX_SHOWN; next++) {
      const part = pending[next];
      const variable = part.written ?? (part.kind === "variable" ? part.variable : undefined);
      if (part.kind === "chain" && !variable) {
        pending.push(part.first, ...part.links.slice(0, MAX_SHOWN).map(({ operand }) => operand));
      } else if (variable ? !variable.hidden : part.kind !== "constant") {
        const value = this.#recall(part, Fact.value) as Value | undefined;
        if (!value || (value.holder && value.holder.register === undefined)) continue;
        shown.set(variable ?? part.key, { span: part.span, type: part.type, value: witness(value) });
      }
    }
    return [...shown.values()].sort((a, b) => a.span.start - b.span.start);
  }

  locate(place: Place): Location {
    if (place.kind === "variable") {
      const holder = this.context.holders.get(place.variable)!;
      return this.context.effects.inMemory(place) ? { base: holder, offset: 0, contents: contentsOf(place) } : holder;
    }
    const known = this.#recall(place, Fact.address) as Location | undefined;
    if (known) return known;
    const location = place.kind === "field"
      ? this.#field(place, this.#read(place.object))
      : this.#cell(place, this.#read(place.array), this.value(place.index));
    return this.#remember(place, Fact.address, location);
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
    if (!this.#mayBeNil(place)) return;
    const test = isNonZero(this.context.frame.register(reference));
    this.#remember(place, Fact.notNil, reference);
    this.#requireOnce(place, test, { kind: "nil-access", subject: place.span, use });
  }

  #mayBeNil(place: Place): boolean {
    return this.context.frame.checked && !isSelf(place) && !this.#recall(place, Fact.notNil);
  }

  /** The check that an expression is not 0 or nil. */
  #requireOnce(expression: Expression, test: Test, check: Check): void {
    this.context.settled.check(factAbout(expression, Fact.notNil), [expression], () => this.#require(test, check));
  }

  /** Going backwards, the twin of this check in the uncomputing code comes first, so this one cannot fail. */
  #require(test: Test, check: Check): void {
    this.context.frame.require(test, check, 1);
  }

  #recall(expression: Expression, fact: FactKind): Known | undefined {
    return this.known.get(factAbout(expression, fact)) ?? this.context.kept.get(factAbout(expression, fact));
  }

  #remember<Found extends Known>(expression: Expression, fact: FactKind, found: Found): Found {
    if (!this.known.has(factAbout(expression, fact))) this.#conditional?.push(factAbout(expression, fact));
    this.known.set(factAbout(expression, fact), found);
    return found;
  }

  #read(place: Place): Holder {
    const known = this.#recall(place, Fact.value) as Value | undefined;
    return known ? known.holder! : this.#fetch(place, this.locate(place));
  }

  #fetch(place: Place, location: Location): Holder {
    const { frame, effects } = this.context;
    const overlapped = (this.plan.targets ?? []).filter((target) => effects.mayAlias(place, target));
    for (const target of frame.checked ? overlapped : []) this.#suspect(place, target, location);
    const holder = this.#recall(place, Fact.copy) as Holder | undefined ??
      (overlapped.length === 0 && (location instanceof Holder || this.#isAlone(place))
        ? frame.borrow(location)
        : frame.copyOf(location));
    this.#remember(place, Fact.value, valueOf(holder));
    return holder;
  }

  /**
   * Optimisation: reading moves a word out of memory, and a copy takes two more steps. The word may stay out for the
   * whole statement if no later read can be of the same cell.
   */
  #isAlone(place: Place): boolean {
    if (this.plan.leavesHeapWhole || (this.#conditional && this.#mentions.get(place.key)! > 1)) return false;
    const sameType = this.#placesByType.get(place.type)!;
    const isDone = (other: Place): boolean =>
      this.known.has(factAbout(other, Fact.value)) && (!this.#conditional || this.#mentions.get(other.key) === 1);
    return sameType.length <= MAX_COMPARED &&
      sameType.every((other) =>
        other.key === place.key || isDone(other) || !this.context.effects.mayAlias(place, other)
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

  #field(place: Place & { kind: "field" }, base: Holder): Location {
    this.requireNotNil(place.object, base, "field");
    return this.#recall(place, Fact.moved) as Holder | undefined ??
      { base, offset: place.field.index, contents: place.field };
  }

  #cell(place: Place & { kind: "cell" }, base: Holder, index: Value): Location {
    const { frame } = this.context;
    const isUnsigned = isNatural(index);
    if (index.holder && (frame.checked || index.factor !== 1)) index = valueOf(settle(frame, index));
    const length = (this.#recall(place.array, Fact.length) ?? this.#recall(place.array, Fact.size)) as
      | Holder
      | undefined;
    // A loop takes the length of nil as 0, so the one check does for both.
    if (!length) this.requireNotNil(place.array, base, "index");
    if (frame.checked) requireInBounds(this.context, place, { base, index, length, isUnsigned });
    return { base, index: index.holder, offset: index.constant, contents: place.type };
  }

  #length(array: Place): Value {
    const base = this.#read(array);
    this.requireNotNil(array, base, "length");
    const length = this.#recall(array, Fact.size) as Holder | undefined ??
      this.context.frame.copyOf(headerWord(base, "length"));
    return { ...valueOf(this.#remember(array, Fact.length, length)), isNatural: true };
  }

  #chain(first: Expression, links: Link[]): Value {
    let left = this.value(first);
    for (let position = 0; position < links.length; position++) {
      const link = links[position];
      left = link.operator === "&&" || link.operator === "||"
        ? this.#logical(link.operator, left, link.operand)
        : this.#apply(link, left, this.value(link.operand), position === 0 && isReference(first.type));
    }
    return left;
  }

  #apply({ operator, operand }: Link, left: Value, right: Value, isLeftReference: boolean): Value {
    const { frame, operators } = this.context;
    if (divides(operator) && frame.checked && (right.holder || right.constant === 0)) {
      right = valueOf(settle(frame, right));
      this.#requireOnce(operand, isNonZero(frame.register(right.holder!)), {
        kind: "division-by-zero",
        subject: operand.span,
      });
    }
    if (!isLeftReference || !left.holder || right.holder) return operators.apply(operator, left, right);
    return operator === "=" ? not(operators.exists(left)) : operators.exists(left);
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
      facts.forEach((fact) => this.known.delete(fact));
    });
    this.#conditional = outer;
    return turn(flag(both!));
  }

  /** Optimisation: a short right side that cannot fault is evaluated anyway, which spares two branches. */
  #isHarmless(expression: Expression, budget = { parts: 8 }): boolean {
    if (--budget.parts < 0) return false;
    if (expression.kind === "chain" && !expression.written) {
      return this.#isHarmless(expression.first, budget) &&
        expression.links.every(({ operator, operand }) =>
          !divides(operator) && operator !== "*" && this.#isHarmless(operand, budget)
        );
    }
    const isSuspect = isPlace(expression) &&
      this.plan.targets?.some((target) => this.context.effects.mayAlias(expression, target));
    return !isSuspect && cannotFault(expression);
  }
}
