// What a statement can see, and what it should leave alone.
import type { Random } from "./random.ts";
import { Attempt } from "./steps.ts";
import type { Type, Variable, World } from "./world.ts";

export interface Place {
  text: string;
  type: Type;
  /** The array or object that holds it, unless it is a plain name. */
  owner?: Place;
  /** The index, if that is a place itself. */
  index?: Place;
}

export interface Scope {
  world: World;
  random: Random;
  self: Type;
  rank: number;
  depth: number;
  /** The parameters and locals. */
  locals: Variable[];
  /** Expressions that a block around relies on. Only an alias can change the places in them. */
  frozen: string;
  /** Places and expressions to use again, newest last. */
  recent: Place[];
  repeatable: string[];
  attempt: Attempt;
  /** Locals declared inside the attempt, which a guard around it cannot name. */
  hidden: string[];
}

export function methodScope(world: World, self: Type, parameters: Variable[], rank: number): Scope {
  return {
    world,
    random: world.random,
    self,
    rank,
    depth: 0,
    locals: parameters,
    frozen: "",
    recent: parameters.map(named),
    repeatable: [],
    attempt: new Attempt(),
    hidden: [],
  };
}

export function named({ name, type }: Variable): Place {
  return { text: name, type };
}

export function visible({ world, self, locals }: Scope): Variable[] {
  return [...world.fields(self).filter((field) => !locals.some(({ name }) => name === field.name)), ...locals];
}

/** Whether a place occurs in a text, alone or as the start of a longer place. */
export function mentions(text: string, place: string): boolean {
  const [whole, part] = [text, place].map((each) => each.replace(/[()]|this\./g, ""));
  for (let at = whole.indexOf(part); at >= 0; at = whole.indexOf(part, at + 1)) {
    if (!/[\w.]/.test(whole[at - 1] ?? "") && !/\w/.test(whole[at + part.length] ?? "")) return true;
  }
  return false;
}

export function freeze(scope: Scope, ...texts: string[]): Scope {
  return { ...scope, frozen: [scope.frozen, ...texts].join(" ") };
}

/** Declares a frozen local. It may shadow any name but those in `needed`. */
export function declare(scope: Scope, type: Type, needed = ""): [Variable, Scope] {
  const { random, world } = scope;
  const other = random.pick(visible(scope));
  const shadows = random.chance(0.1) && other.type !== "fuel" && !mentions(needed, other.name);
  const variable = { name: shadows ? other.name : world.freshName("v"), type };
  return [variable, {
    ...freeze(scope, variable.name),
    locals: [...scope.locals.filter(({ name }) => name !== variable.name), variable],
    recent: [...scope.recent.filter(({ text }) => !mentions(text, variable.name)), named(variable)],
    repeatable: scope.repeatable.filter((text) => !mentions(text, variable.name)),
    hidden: [...scope.hidden, variable.name],
  }];
}

/** Notes that the current statement needs a reference not to be nil. */
export function follow(scope: Scope, reference?: Place): void {
  if (!reference) return;
  follow(scope, reference.owner);
  if (!scope.hidden.some((name) => mentions(reference.text, name))) scope.attempt.followed.add(reference.text);
}
