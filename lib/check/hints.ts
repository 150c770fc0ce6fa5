// Code in hints that is made from the user's own places. It has to be legal, whatever they are called.
import type { Problem } from "../diagnostics/diagnostic.ts";
import type { Source } from "../diagnostics/source.ts";
import type * as syntax from "../syntax/tree.ts";
import { type Expression, placesIn } from "./tree.ts";
import { INT } from "./types.ts";

/** A name for a variable beside a place, which the place does not use. */
function nameBeside(place: string, wanted: string): string {
  const taken = new Set(place.match(/[\w']+/g));
  let name = wanted;
  for (let number = 2; taken.has(name); number++) name = wanted + number;
  return name;
}

export function uncomputing(place: string): string {
  return `call f(${place})  ${nameBeside(place, "result")} += ${place}  uncall f(${place})`;
}

export function replacing(place: string): string {
  const name = nameBeside(place, "t");
  return `local int ${name} = …  ${name} <=> ${place}  delocal int ${name} = …`;
}

/** For a `copy int` or an `uncopy int`. */
export function insteadOfCopy(
  { kind, span, type }: syntax.StatementOf<"copy" | "uncopy">,
  original: Expression,
  copy: Expression,
  source: Source,
): Pick<Problem, "hint" | "fix"> {
  if (original.type !== INT || copy.type !== INT) {
    const isOneType = original.type === copy.type && (copy.type.kind === "class" || copy.type.kind === "array");
    if (!isOneType || original.key === copy.key) {
      return { hint: "name two places that hold references, and their type" };
    }
    const places = `${source.quote(original.span)} ${source.quote(copy.span)}`;
    return {
      hint: `name the places' type: \`${kind} ${copy.type.name} ${places}\``,
      fix: [{ span: type.span, text: copy.type.name }],
    };
  }
  if (placesIn([original]).some(({ key }) => key === copy.key)) {
    return { hint: "an int is copied into another place, one that is 0, with `^=`, and cleared the same way" };
  }
  const update = `${source.quote(copy.span)} ^= ${source.quote(original.span)}`;
  return {
    hint: `an int is copied into a place that is 0 with \`${update}\`, and cleared the same way`,
    fix: [{ span, text: `${source.slice(copy.span)} ^= ${source.slice(original.span)}` }],
  };
}
