// Pieces of program text that can be written in either direction, and repaired afterwards.
import { type Variable, written } from "./world.ts";

export interface Line {
  text: string;
  depth: number;
  /** What to repair if this line faults. */
  attempt?: Attempt;
}

export type Step = (backwards: boolean) => Line[];

export const nothing: Step = () => [];

export function line(text: string, inverseText = text): Step {
  return (backwards) => [{ text: backwards ? inverseText : text, depth: 0 }];
}

export function sequence(...steps: Step[]): Step {
  return (backwards) => (backwards ? steps.toReversed() : steps).flatMap((step) => step(backwards));
}

export function inverse(step: Step): Step {
  return (backwards) => step(!backwards);
}

/** Does `outer`, then `inner`, then undoes `outer`. */
export function around(outer: Step, ...inner: Step[]): Step {
  return sequence(outer, ...inner, inverse(outer));
}

export function indented(step: Step): Step {
  return (backwards) => step(backwards).map((line) => ({ ...line, depth: line.depth + 1 }));
}

/** Keeps its order in both directions, while each part is inverted. */
export function stacked(...steps: Step[]): Step {
  return (backwards) => steps.flatMap((step) => step(backwards));
}

export function update(target: string, operator: string, value: string): Step {
  const opposite = { "+=": "-=", "-=": "+=" }[operator] ?? operator;
  return line(`${target} ${operator} ${value}`, `${target} ${opposite} ${value}`);
}

export function swap(left: string, right: string): Step {
  return line(`${left} <=> ${right}`);
}

export function allocate(type: string, target: string): Step {
  return line(`new ${type} ${target}`, `delete ${type} ${target}`);
}

export function copy(type: string, source: string, target: string): Step {
  return line(`copy ${type} ${source} ${target}`, `uncopy ${type} ${source} ${target}`);
}

/** A mirrored method is written backwards, so that it takes an `uncall` to get its effect. */
export function call(method: { name: string; mirrored: boolean }, values: string[], receiver?: string): Step {
  const text = `call ${receiver ? `${receiver}::` : ""}${method.name}(${values.join(", ")})`;
  return method.mirrored ? line(`un${text}`, text) : line(text, `un${text}`);
}

function twoParts(words: string[], entry: string, first: Step | undefined, second: Step | undefined, exit: string) {
  const opening = (condition: string) => `${words[0]} ${condition} ${words[first ? 1 : 2]}`;
  return stacked(
    line(opening(entry), opening(exit)),
    indented(first ?? nothing),
    first && second ? line(words[2]) : nothing,
    indented(second ?? nothing),
    line(`${words[3]} ${exit}`, `${words[3]} ${entry}`),
  );
}

export function conditional(entry: string, then?: Step, otherwise?: Step, exit = entry): Step {
  return twoParts(["if", "then", "else", "fi"], entry, then, otherwise, exit);
}

export function loop(entry: string, first: Step | undefined, second: Step | undefined, exit: string): Step {
  return twoParts(["from", "do", "loop", "until"], entry, first, second, exit);
}

export function counted(name: string, first: string, last: string, body: Step): Step {
  const opening = line(`for ${name} in (${first}..${last}) do`, `for ${name} in (${last}..${first}) do`);
  return stacked(opening, indented(body), line("end"));
}

export function local({ name, type }: Variable, first: string, body: Step, last = first): Step {
  const declared = `${written(type)} ${name}`;
  // Some blocks leave out the second type, as the dialect allows.
  const closing = `delocal ${name.endsWith("7") ? name : declared}`;
  return stacked(
    line(`local ${declared} = ${first}`, `local ${declared} = ${last}`),
    body,
    line(`${closing} = ${last}`, `${closing} = ${first}`),
  );
}

export function construct({ name, type }: Variable, body: Step): Step {
  return stacked(line(`construct ${type} ${name}`), indented(body), line(`destruct ${name}`));
}

export function put(value: string, array: string): Step {
  return line(`put ${value} ${array}`, `take ${value} ${array}`);
}

export function within(first: Step, apply: Step): Step {
  return stacked(line("within"), indented(() => first(false)), line("apply"), indented(apply), line("end"));
}

/** One arm of a group that falls through to its end. The inverse group has the other shape. */
export interface Arm {
  entry: string;
  body: Step;
  exit: string;
}

export function selection(entry: string, groups: { arms: Arm[]; inverted: boolean }[], otherwise: Step, exit: string) {
  const group = ({ arms, inverted }: typeof groups[number]): Step => {
    const label = (labels: string) => line(`case ${labels}`, `esac ${labels}`);
    const whole = sequence(
      ...arms.flatMap(({ entry, body }) => [label(entry), indented(body)]),
      inverse(label(arms.map(({ exit }) => exit).reverse().join(":"))),
    );
    return stacked(inverted ? inverse(whole) : whole, line("break"));
  };
  return stacked(
    line(`switch ${entry}`, `switch ${exit}`),
    indented(stacked(...groups.map(group), line("default"), indented(otherwise), line("break"))),
    line(`hctiws ${exit}`, `hctiws ${entry}`),
  );
}

/** A statement, or a few that stand and fall together, with the ways to stop them from faulting. */
export class Attempt {
  /** The references that it follows, in the order of evaluation. */
  readonly followed = new Set<string>();
  /** Each makes one of its bodies undo itself. */
  readonly tamers: (() => void)[] = [];
  dropped = false;
  #guard?: string;

  repair(code: string): void {
    if (code === "nil-access" && !this.#guard && this.followed.size > 0) {
      this.#guard = [...this.followed].map((place) => `${place} != nil`).join(" && ");
    } else if (this.tamers.length > 0) this.tamers.splice(0).forEach((tame) => tame());
    else this.dropped = true;
  }

  /** Answers for the lines that no attempt inside this one does. */
  claim(step: Step): Step {
    return (backwards) => step(backwards).map((line) => line.attempt ? line : { ...line, attempt: this });
  }

  /** The step with the repairs so far. */
  repaired(step: Step): Step {
    return this.claim((backwards) =>
      this.dropped ? [] : (this.#guard ? conditional(this.#guard, step) : step)(backwards)
    );
  }
}
