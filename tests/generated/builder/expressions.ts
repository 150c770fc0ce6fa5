// Places and int expressions.
import { follow, mentions, named, type Place, type Scope, visible } from "./scope.ts";
import { CONSTANTS, isArray, isNumber, isReference, type Type } from "./world.ts";

type Accepts = (type: Type) => boolean;

const EXTREMES = [
  ..."2147483647 -2147483648 2147483648 4294967295 -2147483647 0x7FFFFFFE 0x80000001 1073741824 0xFFFF0000".split(" "),
  ..."32767 32768 -32768 -32769 65535 65536 1023 1024 -1025 123456789 -987654321 0b1011 'A' '\\n'".split(" "),
];
const DIVISORS = "1 -1 2 -2 3 -3 4 5 7 -7 8 10 -16 255 256 65536 1000003 1073741824 2147483647 -2147483648".split(" ");
const COMPARISONS = ["<", "<=", ">", ">=", "=", "!="];
const ARITHMETIC = ["+", "+", "+", "-", "-", "^", "^", "&", "|", "*"];

/** A place of an accepted type, if there is one. Recent places are likely, so that statements meet. */
export function place(scope: Scope, accepts: Accepts, allows = (_: Place) => true): Place | undefined {
  const { random } = scope;
  for (let tries = 0; tries < 8; tries++) {
    const found = anyPlace(scope, accepts, random.weighted([[11, 0], [7, 1], [2, 2], [0.5, 3]]));
    if (found && allows(found)) return use(scope, found);
  }
}

/** A place that may be changed, and that occurs in none of `others`. */
export function target(scope: Scope, accepts: Accepts, ...others: string[]): Place | undefined {
  return place(scope, accepts, ({ text }) => !mentions([scope.frozen, ...others].join(" "), text));
}

/** Whether either place is part of the other, which is aliasing that a checker may reject. */
export function overlap(one: Place, other: Place): boolean {
  return mentions(one.text, other.text) || mentions(other.text, one.text);
}

export function use(scope: Scope, used: Place): Place {
  follow(scope, used.owner);
  scope.recent.push(...[used.owner, used.index, used].filter((part) => part !== undefined));
  return used;
}

function anyPlace(scope: Scope, accepts: Accepts, selectors: number): Place | undefined {
  const { random, world } = scope;
  const recent = scope.recent.slice(-8).filter(({ type }) => accepts(type));
  if (recent.length > 0 && random.chance(0.45)) return random.pick(recent);
  if (selectors === 1 && world.uses.additions && random.chance(0.1)) {
    const field = random.pick(world.fields(scope.self).filter(({ type }) => accepts(type)));
    return field && { text: `this.${field.name}`, type: field.type };
  }
  if (selectors === 0) return random.pick(visible(scope).filter(({ type }) => accepts(type)).map(named));
  const owner = anyPlace(scope, (type) => memberTypes(scope, type).some(accepts), selectors - 1);
  return owner && member(scope, owner, accepts);
}

export function memberTypes({ world }: Scope, type: Type): Type[] {
  return isArray(type) ? [type.slice(0, -2)] : world.uses.dots ? world.fields(type).map((field) => field.type) : [];
}

/** A cell or field of `owner`, which must have one of an accepted type. */
export function member(scope: Scope, owner: Place, accepts: Accepts): Place {
  if (isArray(owner.type)) {
    const [text, index] = arrayIndex(scope);
    return { text: `${owner.text}[${text}]`, type: owner.type.slice(0, -2), owner, index };
  }
  const { name, type } = scope.random.pick(scope.world.fields(owner.type).filter(({ type }) => accepts(type)));
  return { text: `${owner.text}.${name}`, type, owner };
}

function arrayIndex(scope: Scope): [string, Place?] {
  const { random, world } = scope;
  const literal = (): [string] => [`${random.between(0, 3)}`];
  if (random.chance(0.4)) return literal();
  const isRisky = random.chance(0.3) && world.dares("out-of-bounds");
  if (isRisky && random.chance(0.4)) return [random.pick(["-1", "4", "5", "2147483647", "-2147483648", "65536"])];
  const isSmall = random.chance(0.65);
  const index = anyPlace(scope, isSmall ? (type) => type === "small" : isNumber, random.chance(0.15) ? 1 : 0);
  if (!index || index.text.length > 24) return literal();
  follow(scope, index.owner);
  const { text } = index;
  if (isRisky) return [random.pick([text, `${text} + 1`, `${text} - 1`, `${text} % 4`, `${text} & 7`, `${text} * 2`])];
  if (!isSmall) return [random.pick([`${text} & 3`, `${text} + 1 & 3`, `${text} % 2 + 1`, `${text} > 2`])];
  return random.chance(0.75) ? [text, index] : [random.pick([`3 - ${text}`, `${text} ^ 1`, `${text} / 2`])];
}

export function constant({ random, world }: Scope): string {
  return random.oneOf(
    [world.uses.additions ? 0.5 : 0, () => random.pick(Object.keys(CONSTANTS))],
    [6, () => `${random.between(0, 9)}`],
    [2, () => `${random.between(-100, 100)}`],
    [2, () => random.pick(EXTREMES)],
    [0.5, () => `${random.between(-(2 ** 31), 2 ** 31 - 1)}`],
  );
}

export function leaf(scope: Scope): string {
  const array = scope.world.uses.additions && scope.random.chance(0.06) && place(scope, isArray);
  if (array) {
    follow(scope, array);
    return `${array.text}.length`;
  }
  const text = scope.random.chance(0.75) && place(scope, isNumber)?.text || constant(scope);
  return scope.random.chance(0.02) ? `(${text})` : text;
}

/** An expression whose value is within 0..3. */
export function small(scope: Scope): string {
  const { random } = scope;
  if (random.chance(0.3)) return `${random.between(0, 3)}`;
  return random.chance(0.5) && place(scope, (type) => type === "small")?.text || `(${operand(scope, 1)} & 3)`;
}

/** An expression that needs no further parentheses. */
export function operand(scope: Scope, depth: number): string {
  const { random, repeatable } = scope;
  if (depth <= 0 || random.chance(0.3)) return leaf(scope);
  if (repeatable.length > 0 && random.chance(0.25)) return random.pick(repeatable.slice(-3));
  const text = `(${compound(scope, depth)})`;
  if (text.length < 60) repeatable.push(text);
  return text;
}

export function expression(scope: Scope): string {
  const { random } = scope;
  return random.oneOf(
    [35, () => leaf(scope)],
    [40, () => compound(scope, 1)],
    [20, () => compound(scope, 2)],
    [4, () => compound(scope, 3)],
    [0.5, () => deep(scope)],
  );
}

function compound(scope: Scope, depth: number): string {
  const { random } = scope;
  const inner = () => operand(scope, depth - 1);
  const factor = () => random.pick(["0", ...DIVISORS]);
  const anyOperator = () => random.pick([...ARITHMETIC, ...ARITHMETIC, ...COMPARISONS, "&&", "||"]);
  const added = scope.world.uses.additions ? 1 : 0;
  return random.oneOf(
    [2.5 * added, () => `${inner()} ${random.pick(["<<", ">>", ">>>"])} ${inner()}`],
    [added, () => random.pick(["~", "!"]) + inner()],
    [8, () => `${inner()} ${random.pick(ARITHMETIC)} ${inner()}`],
    [2, () => random.chance(0.7) ? `${inner()} * ${factor()}` : `${factor()} * ${inner()}`],
    [3, () => `${inner()} ${random.pick(["/", "%"])} ${divisor(scope, depth - 1)}`],
    [2, () => condition(scope, depth - 1)],
    [1, () => `-${inner().replace(/^-.*/, "($&)")}`],
    [2, () => inner() + random.several(2, 4, () => ` ${anyOperator()} ${inner()}`).join("")],
    [1, () => Array(2).fill(inner()).join(` ${anyOperator()} `)],
  );
}

function divisor(scope: Scope, depth: number): string {
  const { random } = scope;
  if (scope.world.dares("division-by-zero")) return random.chance(0.1) ? "0" : operand(scope, depth + 1);
  return random.oneOf(
    [5, () => random.pick(DIVISORS)],
    [3, () => `(${operand(scope, depth)} | 1)`],
    [1, () => place(scope, (type) => type === "int")?.text ?? "3"],
  );
}

/** Each level holds a value while the next is computed, so that registers run out. */
function deep(scope: Scope): string {
  const { random } = scope;
  const operators = [...ARITHMETIC, ...random.chance(0.3) ? ["<", "!=", "&&", "||"] : []];
  const names = visible(scope).filter(({ type }) => isNumber(type)).map(({ name }) => name);
  const term = () => `(${random.pick([...names, "3"])} ${random.pick(ARITHMETIC)} ${constant(scope)})`;
  const tree = (depth: number): string =>
    depth === 0 ? term() : `(${tree(depth - 1)} ${random.pick(operators)} ${tree(depth - 1)})`;
  if (random.chance(0.25)) return tree(5);
  return random.several(20, 45, term).reduce(
    (rest, left) => `${left} ${random.pick(operators)} (${rest})`,
    leaf(scope),
  );
}

export function condition(scope: Scope, depth = 1): string {
  const { random } = scope;
  const comparison = () => `${operand(scope, depth)} ${random.pick(COMPARISONS)} ${leaf(scope)}`;
  const inner = () => `(${condition(scope, depth - 1)})`;
  return random.oneOf<string | undefined>(
    [5, comparison],
    [1, () => `${small(scope)} ${random.pick(COMPARISONS)} ${random.between(0, 3)}`],
    [1, () => operand(scope, depth)],
    [depth > 0 ? 2 : 0, () => `${inner()} ${random.pick(["&&", "||"])} ${inner()}`],
    [1.5, () => referenceComparison(scope)],
    [1.5, () => guardedCondition(scope)],
  ) ?? comparison();
}

export function mayPassThis({ world, random, self }: Scope, accepts: Accepts): boolean {
  return world.uses.additions && accepts(self) && random.chance(0.3);
}

function referenceComparison(scope: Scope): string | undefined {
  const { random, world } = scope;
  const left = place(scope, isReference);
  if (!left) return;
  const right = random.chance(0.6) && place(scope, (type) => world.related(type, left.type))?.text || "nil";
  if (mayPassThis(scope, (self) => world.related(self, left.type))) return `${left.text} = this`;
  return random.shuffled([left.text, right]).join(random.pick([" = ", " != "]));
}

/** A condition whose right side would fault if the left side did not prevent it. */
function guardedCondition(scope: Scope): string | undefined {
  const { random } = scope;
  const number = leaf(scope);
  const owner = place(scope, (type) => memberTypes(scope, type).includes("int"));
  const [safe, unsafe, risky] = random.oneOf(
    [1, () => [`${number} != 0`, `${number} = 0`, `${leaf(scope)} ${random.pick(["/", "%"])} ${number}`]],
    [owner ? 1 : 0, () => [`${owner!.text} != nil`, `${owner!.text} = nil`, member(scope, owner!, isNumber).text]],
    [
      owner?.type === "int[]" && !/^[-\d'(A-Z]/.test(number) ? 2 : 0,
      () => [`${number} >= 0 && ${number} < 4`, `${number} < 0 || ${number} > 3`, `${owner!.text}[${number}]`],
    ],
  );
  const test = `${risky} ${random.pick(COMPARISONS)} ${random.between(0, 3)}`;
  return random.chance(0.5) ? `${safe} && ${test}` : `${unsafe} || ${test}`;
}
