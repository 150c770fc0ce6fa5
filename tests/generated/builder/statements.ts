// Lists of statements, and the simple statements on ints.
import * as additions from "./additions.ts";
import * as blocks from "./blocks.ts";
import * as calls from "./calls.ts";
import { expression, overlap, place, small, target } from "./expressions.ts";
import * as references from "./references.ts";
import { mentions, type Scope } from "./scope.ts";
import { around, Attempt, inverse, line, nothing, sequence, type Step, swap, update } from "./steps.ts";
import { type FaultCode, isNumber, isReference, TRACE } from "./world.ts";

/** Gives nothing if the scope lacks the places that it needs. */
export type Maker = (scope: Scope) => Step | undefined;

/** Each kind of statement, with its weight and the faults that it is good for. */
type Kind = [weight: number, make: Maker, ...faults: FaultCode[]];

const simpleKinds = (): Kind[] => [
  [14, updateInt],
  [2, updateSmall],
  [3, swapInts],
  [3, updatesOfOnePlace],
  [2, observe],
  [0.5, remark],
  [2, references.swapReferences, "wrong-class"],
  [0.7, references.push],
  [0.3, references.unprepared, "not-nil", "uncopy-mismatch"],
  [8, calls.callMethod],
];

const blockKinds = (): Kind[] => [
  [3, blocks.ifWithOneCondition, "if-assertion"],
  [2, blocks.ifWithTwoConditions, "if-assertion"],
  [2, blocks.fromLoop, "loop-assertion"],
  [2, blocks.forLoop, "loop-assertion"],
  [1.5, blocks.switchBlock, "if-assertion"],
  [4, blocks.localInt, "local-mismatch"],
  [0.12, blocks.crowdOfLocals],
  [1.5, undone],
  [1.5, references.borrow, "wrong-class"],
  [1.5, references.localReference, "local-mismatch"],
  [2, references.share, "uncopy-mismatch", "not-nil"],
  [2.5, references.newAndDelete, "not-nil", "wrong-class", "wrong-length", "still-referenced", "not-cleared"],
  [1, references.constructBlock, "not-cleared"],
  [2.5, calls.callWithAlias, "aliasing"],
  [1.2, calls.callThatMovesItsPlace, "argument-changed"],
  [0.8, calls.callThatDeletes, "still-referenced"],
  [1, calls.callThatSwapsWidened, "wrong-class", "argument-changed"],
];

const addedKinds = (): Kind[] => [
  [2, additions.grow, "still-referenced", "not-cleared", "out-of-bounds", "wrong-class", "aliasing"],
  [0.7, additions.assertion, "assertion"],
  [1, additions.printValues],
];

const addedBlockKinds = (): Kind[] => [
  [2, additions.withinBlock],
  [2, additions.growForAWhile, "still-referenced", "not-cleared"],
  [1.5, calls.callThatGrows, "still-referenced"],
  [1, additions.lendThis],
];

/** Makes a step that is repaired as one. */
export function attempt(outer: Scope, make: Maker): Step | undefined {
  const scope = { ...outer, attempt: new Attempt(), hidden: [] };
  const step = make(scope);
  return step && scope.attempt.repaired(step);
}

export function statement(scope: Scope): Step {
  const { world, random, depth } = scope;
  const blockShare = --world.budget > 0 ? [1.2, 0.5, 0.25, 0.1][depth] ?? 0 : 0;
  const weigh = (share: number) => ([weight, make, ...faults]: Kind): [number, Maker] => [
    share * weight * (world.wanted && faults.includes(world.wanted) ? 4 : world.taste(make)),
    make,
  ];
  const kinds = [...simpleKinds().map(weigh(1)), ...blockKinds().map(weigh(blockShare))];
  if (world.uses.additions) kinds.push(...addedKinds().map(weigh(1)), ...addedBlockKinds().map(weigh(blockShare)));
  for (let tries = 0; tries < 5; tries++) {
    const step = attempt(scope, random.weighted(kinds));
    if (step) return step;
  }
  return observe(scope);
}

export function statements(scope: Scope, least = 1, most = 3): Step {
  return sequence(...scope.random.several(least, scope.world.budget > 0 ? most : least, () => statement(scope)));
}

/** The inside of a block. If it spoils the block, the repair is to undo it again. */
export function body(outer: Scope, most = 3): Step {
  const scope = { ...outer, depth: outer.depth + 1 };
  let step = statements(scope, 1, most);
  scope.attempt.tamers.push(() => step = around(step, observe(scope)));
  return (backwards) => step(backwards);
}

/** Computes, shows the result, and uncomputes. Meanwhile even frozen places may change. */
export function undone(outer: Scope, first = nothing): Step {
  const scope = { ...outer, frozen: "", depth: outer.depth + 1 };
  return around(sequence(first, statements(scope)), scope.random.chance(0.9) ? observe(scope) : nothing);
}

/** Lets recent values reach the result, without changing anything that is read. */
export function observe(outer: Scope): Step {
  return attempt(outer, (scope) => {
    const { random } = scope;
    const shown = random.chance(0.06) && place(scope, isReference)?.text;
    if (shown) return line(`show(${shown})`);
    const recent = scope.recent.filter(({ type }) => isNumber(type)).slice(-6).map(({ text }) => text);
    const value = random.chance(0.7) && [...new Set(recent)].slice(-4).join(random.pick([" + ", " - ", " * 3 + "])) ||
      expression(scope);
    return random.chance(0.4) ? line(`show(${value})`) : update(TRACE, random.pick(["+=", "-="]), value);
  })!;
}

function remark({ random }: Scope): Step {
  return line(random.pick(["skip", 'print("a")', 'print("b\\n")', 'print("")', 'print("\\t\\"\\065\\\\")']));
}

/** An update of the given place, by a value that does not mention it. */
export function updateOf(scope: Scope, changed: string, value = () => expression(scope), operators = "++--^"): Step {
  let text = value();
  for (let tries = 0; mentions(text, changed); tries++) text = tries < 4 ? value() : "1";
  return update(changed, `${scope.random.pick([...operators])}=`, text);
}

function updateInt(scope: Scope): Step | undefined {
  const changed = target(scope, (type) => type === "int");
  return changed && updateOf(scope, changed.text);
}

function updateSmall(scope: Scope): Step | undefined {
  const changed = target(scope, (type) => type === "small");
  return changed && updateOf(scope, changed.text, () => small(scope), "^");
}

function swapInts(scope: Scope): Step | undefined {
  const left = target(scope, (type) => type === "int" || type === "small");
  const right = left && target(scope, (type) => type === left.type);
  if (!right) return;
  if (left.text === right.text ? scope.random.chance(0.1) : !overlap(left, right)) return swap(left.text, right.text);
}

/** Statements that cancel or merge, unless the one between them gets in the way. */
function updatesOfOnePlace(scope: Scope): Step | undefined {
  const { random } = scope;
  const changed = target(scope, (type) => type === "int");
  if (!changed) return;
  const first = updateOf(scope, changed.text);
  const between = random.chance(0.7) ? statement({ ...scope, depth: scope.depth + 2 }) : nothing;
  return sequence(first, between, random.pick([inverse(first), inverse(first), first, updateOf(scope, changed.text)]));
}
