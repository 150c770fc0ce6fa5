// Tiny programs in which nearly everything may alias, with states to start from.
//
// All values are 0 or 1 and all references are shared, so a call often changes what an argument was computed from and
// yet leaves the argument the same. The larger programs seldom get there.
import fc from "fast-check";
import { Random } from "./builder/random.ts";

export interface Tangle {
  text: string;
  inputs: unknown[];
}

export const tangles: fc.Arbitrary<Tangle> = fc.noShrink(fc.noBias(fc.integer())).map(tangleFromSeed);

type Kind = "int" | "int[]" | "N" | "M";
type Scope = [name: string, kind: Kind][];

const FIELDS: Scope = [["x", "int"], ["y", "int"], ["a", "int[]"], ["p", "N"], ["q", "M"]];
const METHODS = 3;

export function tangleFromSeed(seed: number): Tangle {
  const random = new Random(seed);
  const parameters = random.several(
    METHODS,
    METHODS,
    () =>
      random.several(0, 4, (index): Scope[0] => [`u${index}`, random.pick<Kind>(["int", "int", "int", "int[]", "N"])]),
  );

  // Code in which anything may alias is never optimised, so each program leaves out some ways to alias.
  const [cells, selections, receivers, references] = random.several(4, 4, () => random.pick([0, 0.25, 0.5]));

  const place = (scope: Scope, kind: Kind, depth: number): string => {
    if (depth > 0 && kind === "int" && random.chance(cells + 0.1)) {
      return `${place(scope, "int[]", depth - 1)}[${int(scope, depth - 1)}]`;
    }
    if (depth > 0 && random.chance(selections)) {
      return `${place(scope, random.pick<Kind>(["N", "M"]), depth - 1)}.${place(FIELDS, kind, 0)}`;
    }
    return random.pick(scope.filter(([, its]) => its === kind))[0];
  };
  const int = (scope: Scope, depth: number): string => {
    if (random.chance(0.15)) return random.pick(["0", "1"]);
    if (depth === 0 || random.chance(0.6)) return place(scope, "int", depth);
    if (random.chance(0.15)) return `(${place(scope, "N", depth - 1)} = ${place(scope, "N", depth - 1)})`;
    return `(${int(scope, depth - 1)} ${random.pick(["^", "&", "|", "&&", "||", "=", "<", "*"])} ${
      int(scope, depth - 1)
    })`;
  };
  const argument = (scope: Scope, kind: Kind): string =>
    kind === "int" ? int(scope, 2) : place(scope, kind === "N" && random.chance(0.3) ? "M" : kind, 1);

  /** Methods call only later ones. */
  const statement = (scope: Scope, method: number, depth: number): string => {
    const body = (inner: Scope): string => random.several(1, 2, () => statement(inner, method, depth - 1)).join("\n");
    if (method + 1 < METHODS && random.chance(0.5)) {
      const callee = random.between(method + 1, METHODS - 1);
      const receiver = random.chance(receivers) ? `${place(scope, random.pick<Kind>(["N", "M"]), 1)}::` : "";
      const values = parameters[callee].map(([, kind]) => argument(scope, kind));
      return `${random.pick(["call", "uncall"])} ${receiver}m${callee}(${values.join(", ")})`;
    }
    if (depth > 0 && random.chance(0.2)) {
      const condition = int(scope, 2);
      return `if ${condition} then\n${body(scope)}\nfi ${random.chance(0.8) ? condition : int(scope, 2)}`;
    }
    if (depth > 0 && random.chance(0.2)) {
      const local: Scope[0] = [`t${depth}`, random.pick<Kind>(["int", "int[]", "N"])];
      const declaration = `${local[1]} ${local[0]} = ${argument(scope, local[1])}`;
      return `local ${declaration}\n${body([...scope, local, local])}\ndelocal ${declaration}`;
    }
    const kind = random.chance(references) ? random.pick<Kind>(["int[]", "N"]) : "int";
    if (kind !== "int" || random.chance(0.3)) return `${place(scope, kind, 2)} <=> ${place(scope, kind, 2)}`;
    const [target, value] = [place(scope, "int", 2), int(scope, 2)];
    return `${target} ^= ${value.includes(target) ? 1 : value}`;
  };
  const method = (index: number): string => {
    const own = parameters[index] ?? [];
    const head = `method ${index < 0 ? "main" : `m${index}`}(${
      own.map(([name, kind]) => `${kind} ${name}`).join(", ")
    })`;
    const fields = FIELDS.filter(([, kind]) => !own.some(([, its]) => its === kind) || random.chance(0.4));
    return [head, ...random.several(1, 2, () => statement([...fields, ...own], index, 2))].join("\n");
  };

  const text = [
    `class N ${FIELDS.map(([name, kind]) => `${kind} ${name}`).join(" ")}`,
    ...parameters.map((_, index) => method(index)),
    "class M inherits N",
    ...(random.chance(0.4) ? [method(random.between(0, METHODS - 1))] : []),
    "class Main inherits N",
    method(-1),
    `// seed ${seed}\n`,
  ].join("\n");

  const bit = (): number => Number(random.chance(0.3));
  const ref = (...among: number[]): { ref: number } => ({ ref: random.pick(among) });
  const fields = (): object => ({ x: bit(), y: bit(), a: ref(0, 1), p: ref(2, 3, 4), q: ref(3, 4) });
  const state = (): object => ({
    fields: fields(),
    heap: [
      ...random.several(2, 2, () => ({ type: "int[]", items: [bit(), bit()] })),
      ...["N", "M", "M"].map((type) => ({ type, fields: fields() })),
    ],
  });
  return { text, inputs: random.several(6, 6, state) };
}
