// Statements that make, share, move and delete objects and arrays.
import { bodyKeeping } from "./blocks.ts";
import { callOn } from "./calls.ts";
import { member, memberTypes, overlap, place, small, target, use } from "./expressions.ts";
import { declare, freeze, named, type Place, type Scope } from "./scope.ts";
import { attempt, body, observe, undone, updateOf } from "./statements.ts";
import {
  allocate,
  around,
  conditional,
  construct,
  copy,
  inverse,
  local,
  nothing,
  sequence,
  type Step,
  swap,
} from "./steps.ts";
import { emptyValue, isArray, isObject, isReference, type Type } from "./world.ts";

/** What `new` names to fill a place of this type. */
export function shape({ random, world }: Scope, type: Type, length = "4"): string {
  return isArray(type) ? type.replace("[]", `[${length}]`) : random.pick(world.family(type));
}

/** Provides a place that is nil: a new local, or a field or cell whose value a local keeps meanwhile. */
export function withVacancy(scope: Scope, type: Type, needed: string, inside: (scope: Scope, vacant: Place) => Step) {
  const isRisky = scope.world.dares("not-nil");
  const found = isRisky || scope.random.chance(0.4) ? target(scope, (other) => other === type, needed) : undefined;
  if (found && isRisky) return inside(freeze(scope, found.text), found);
  const [variable, inner] = declare(scope, type, `${needed} ${found?.text}`);
  if (!found) return local(variable, "nil", inside(inner, named(variable)));
  const step = inside(freeze(inner, found.text), use(inner, found));
  return local(variable, "nil", around(swap(variable.name, found.text), step));
}

/** Gets a new object or array dirty. */
function firstUse(scope: Scope, owner: Place): Step {
  const write = (inner: Scope) => {
    if (!memberTypes(inner, owner.type).includes("int")) return;
    return updateOf(inner, use(inner, member(inner, owner, (type) => type === "int")).text);
  };
  const makers = scope.random.shuffled([write, (inner: Scope) => callOn(inner, owner)]);
  return attempt(scope, makers[0]) ?? attempt(scope, makers[1]) ?? nothing;
}

function useAndClear(scope: Scope, owner: Place): Step {
  const first = firstUse(scope, owner);
  if (scope.world.dares("not-cleared")) return sequence(first, body(scope, 1));
  return scope.random.chance(0.08) ? nothing : undone(scope, first);
}

export function newAndDelete(scope: Scope): Step | undefined {
  const { random, world } = scope;
  const type = [1, 2, 3].map(() => world.randomType()).find(isReference);
  if (!type) return;
  const length = () =>
    world.dares("wrong-length") ? random.pick(["-1", `${small(scope)} - 2`, "-2147483648"]) : random.oneOf(
      [4, () => random.pick(["4", "4", "5", "6", "7", "14", "15", "33"])],
      [3, () => `${small(scope)} + 4`],
      [2, () => small(scope)],
      [1, () => "0"],
    );
  const withRows = type.endsWith("[][]") && random.chance(0.75);
  const anyShape = () => shape(scope, type, length()).replace(/\[\]$/, () => withRows ? `[${length()}]` : "[]");
  const made = anyShape();
  const deleted = world.dares(isArray(type) ? "wrong-length" : "wrong-class") ? anyShape() : made;
  const sizes = `${made} ${deleted}`;
  return withVacancy(scope, type, sizes, (inner, vacant) => {
    const deletion = inverse(allocate(deleted, vacant.text));
    const life = sequence(allocate(made, vacant.text), useAndClear(inner, vacant));
    if (world.dares("nil-access")) return sequence(life, deletion, inverse(life));
    if (!world.uses.copies || !world.dares("still-referenced")) return sequence(life, deletion);
    const [witness] = declare(inner, type, `${sizes} ${vacant.text}`);
    return sequence(life, local(witness, vacant.text, around(deletion)), deletion);
  });
}

export function constructBlock(scope: Scope): Step {
  const { random, world } = scope;
  const [variable, inner] = declare(scope, random.pick([...world.classes.keys()]));
  const other = random.chance(0.2) && target(inner, (type) => world.related(type, variable.type), variable.name);
  const step = useAndClear(inner, named(variable));
  if (!other || overlap(other, named(variable))) return construct(variable, step);
  // `destruct` may meet another object than `construct` made.
  const exchange = attempt(inner, () => swap(variable.name, other.text))!;
  return construct(variable, random.chance(0.5) ? around(exchange, body(inner)) : sequence(step, exchange));
}

export function share(scope: Scope): Step | undefined {
  const { random, world } = scope;
  const source = world.uses.copies && place(scope, isReference);
  if (!source) return;
  const isDowncast = random.chance(0.15) || world.dares("wrong-class");
  const type = random.pick(isDowncast ? world.family(source.type) : world.lineage(source.type));
  const common = random.pick([source.type, type, world.lineage(type).at(-1)!]);
  const namedType = random.chance(0.2) ? common.replace("[]", "[4]") : common;
  const other = world.dares("uncopy-mismatch") && place(scope, (type) => type === source.type) || source;
  return withVacancy(scope, type, `${source.text} ${other.text}`, (inner, vacant) => {
    if (overlap(source, vacant) || overlap(other, vacant)) return nothing;
    // Either of two equal references may be the one to go.
    const release = other === source && random.chance(0.2)
      ? sequence(inverse(copy(namedType, vacant.text, source.text)), swap(vacant.text, source.text))
      : inverse(copy(namedType, other.text, vacant.text));
    const work = sequence(throughBoth(inner, source, vacant), bodyKeeping(inner, "uncopy-mismatch", source.text));
    return sequence(copy(namedType, source.text, vacant.text), work, release);
  });
}

export function localReference(scope: Scope): Step | undefined {
  const { random, world } = scope;
  const source = world.uses.copies && place(scope, isReference);
  if (!source) return;
  const [variable, inner] = declare(scope, random.pick(world.lineage(source.type)), source.text);
  const work = sequence(throughBoth(inner, source, named(variable)), bodyKeeping(inner, "local-mismatch", source.text));
  return local(variable, source.text, work);
}

/** Makes it likely that the next statements reach one cell by two references. */
function throughBoth(scope: Scope, one: Place, other: Place): Step {
  const narrower = scope.world.fits(one.type, other.type) ? other : one;
  if (!memberTypes(scope, narrower.type).includes("int")) return firstUse(scope, other);
  const cell = member(scope, narrower, (type) => type === "int");
  const selector = cell.text.slice(narrower.text.length);
  for (const owner of [one, other, one, other]) scope.recent.push({ ...cell, text: owner.text + selector, owner });
  return nothing;
}

/** Moves a value into a local, which may be of a wider type, and back. */
export function borrow(scope: Scope): Step | undefined {
  const { random, world } = scope;
  const moved = target(scope, (type) => type !== "fuel");
  if (!moved) return;
  const [variable, inner] = declare(scope, random.pick(world.lineage(moved.type)), moved.text);
  const work = body({ ...inner, frozen: `${scope.frozen} ${moved.text}` });
  return local(variable, emptyValue(moved.type), around(swap(variable.name, moved.text), work));
}

export function swapReferences(scope: Scope): Step | undefined {
  const left = target(scope, isReference);
  if (!left) return;
  const isRelated = (type: Type) => scope.world.related(type, left.type);
  const right = scope.random.chance(0.5) && target(scope, (type) => isRelated(type) && type !== left.type) ||
    target(scope, isRelated);
  if (!right) return;
  if (left.text === right.text ? scope.random.chance(0.1) : !overlap(left, right)) return swap(left.text, right.text);
}

/** Puts a new object in front of another, for good. */
export function push(scope: Scope): Step | undefined {
  const { world } = scope;
  const head = target(scope, isObject);
  const type = head && shape(scope, head.type);
  if (!type || !memberTypes(scope, type).some((link) => world.fits(head.type, link))) return;
  const [variable, inner] = declare(scope, type, head.text);
  const link = member(inner, named(variable), (link) => world.fits(head.type, link));
  const steps = [allocate(type, variable.name), swap(link.text, head.text), swap(head.text, variable.name)];
  return local(variable, "nil", sequence(...steps));
}

/** A `new`, `delete`, `copy` or `uncopy` that takes its places as it finds them. */
export function unprepared(scope: Scope): Step | undefined {
  const { random, world } = scope;
  const changed = target(scope, isReference);
  if (!changed) return;
  const source = world.uses.copies && random.chance(0.5) && place(scope, (type) => world.related(type, changed.type));
  const step = source && !overlap(source, changed)
    ? copy(changed.type, source.text, changed.text)
    : allocate(shape(scope, changed.type), changed.text);
  return random.oneOf(
    [1, () => step],
    [1, () => inverse(step)],
    [1, () => around(random.pick([step, inverse(step)]), observe(scope))],
    [1, () => conditional(`${changed.text} = nil`, step, inverse(step), `${changed.text} != nil`)],
  );
}
