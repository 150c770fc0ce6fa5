// `put` and `take`, `assert`, `print` of values, `within`, and copies of `this`.
import { condition, expression, overlap, place, target } from "./expressions.ts";
import { withVacancy } from "./references.ts";
import { declare, follow, freeze, named, type Scope } from "./scope.ts";
import { body, observe, statements } from "./statements.ts";
import { around, copy, inverse, line, local, put, sequence, type Step, within } from "./steps.ts";
import { emptyValue, isArray } from "./world.ts";

/** A `put` or `take` that takes its places as it finds them. */
export function grow(scope: Scope): Step | undefined {
  const { random, world } = scope;
  const array = target(scope, isArray);
  const value = array && target(scope, (type) => world.related(type, array.type.slice(0, -2)));
  if (!value || (overlap(value, array) && !world.dares("aliasing"))) return;
  follow(scope, array);
  const step = put(value.text, array.text);
  return random.weighted([[3, step], [1, inverse(step)], [2, around(step, observe(scope))]]);
}

/** Arrays start with four or five cells, so these cross the sizes at which they move. */
export function growForAWhile(scope: Scope): Step | undefined {
  const { random, world } = scope;
  const array = target(scope, isArray);
  if (!array) return;
  follow(scope, array);
  const [item, inner] = declare(scope, array.type.slice(0, -2), array.text);
  const step = put(item.name, array.text);
  const isEmptied = world.dares("out-of-bounds");
  const change = random.chance(0.7) && !isEmptied ? sequence(...random.several(1, 10, () => step)) : inverse(step);
  const work = isEmptied ? sequence(...Array(5).fill(change)) : body(freeze(inner, array.text));
  return local(item, emptyValue(item.type), around(change, work));
}

export function assertion(scope: Scope): Step {
  const claim = condition(scope);
  return line(`assert ${scope.world.dares("assertion") ? claim : `(${claim}) || !(${claim})`}`);
}

export function printValues(scope: Scope): Step {
  const { random } = scope;
  const item = () =>
    random.chance(0.3) && place(scope, (type) => type === "int[]")?.text ||
    (random.chance(0.5) ? expression(scope) : random.pick(['" "', '""', '"four"', '"é\\n"']));
  return line(`print(${random.several(1, 4, item).join(", ")})`);
}

/** The first part may change even frozen places, since it is undone. */
export function withinBlock(outer: Scope): Step {
  const scope = { ...outer, frozen: "", depth: outer.depth + 1 };
  const first = statements(scope);
  return within(first, sequence(observe(scope), ...outer.random.chance(0.5) ? [body(outer, 2)] : []));
}

export function lendThis(scope: Scope): Step {
  const { random, world, self } = scope;
  const type = random.pick(world.lineage(self));
  const keeper = random.chance(0.3) && target(scope, (other) => world.fits(self, other));
  if (keeper) return copy(self, "this", keeper.text);
  if (random.chance(0.5)) {
    return withVacancy(scope, type, "", (inner, vacant) => around(copy(type, "this", vacant.text), body(inner)));
  }
  const [variable, inner] = declare(scope, type);
  inner.recent.push(named(variable));
  return local(variable, "this", body(inner));
}
