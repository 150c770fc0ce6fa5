// Passing a method's own field to another is a risk only if that one, or one that it calls, names the field too.
import { addTo } from "../diagnostics/collections.ts";
import type { Problem } from "../diagnostics/diagnostic.ts";
import { expressionsOf, type Family, forEachStatement, isSelf, type Method, placesIn } from "./tree.ts";
import type { Field } from "./types.ts";

/** Each field has a search of its own. Past so many steps in all, the warnings that are left simply stay. */
const MAX_SEARCH = 2 ** 22;

export function withoutHarmlessArguments(problems: Problem[], methods: Iterable<Method>): Problem[] {
  if (!problems.some(({ code }) => code === "field-argument")) return problems;
  const callers = new Map<Family, Family[]>();
  const users = new Map<Field, Family[]>();
  const passings = new Map<Field, { to: Family; at: number }[]>();
  for (const { body, family } of methods) {
    forEachStatement(body, (statement) => {
      for (const place of placesIn(expressionsOf(statement))) {
        if (place.kind === "field") addTo(users, place.field, family);
      }
      if (!("method" in statement)) return;
      const to = statement.method.family;
      addTo(callers, to, family);
      for (const value of statement.arguments) {
        if (value.kind === "field" && isSelf(value.object)) addTo(passings, value.field, { to, at: value.span.start });
      }
    });
  }

  const harmless = new Set<number>();
  let steps = 0;
  for (const [field, passed] of passings) {
    if (steps > MAX_SEARCH) break;
    const reaching = new Set(users.get(field));
    for (const family of reaching) {
      for (const caller of callers.get(family) ?? []) reaching.add(caller);
      steps += callers.get(family)?.length ?? 1;
    }
    for (const { to, at } of passed) if (!reaching.has(to)) harmless.add(at);
  }
  return problems.filter(({ code, span }) => code !== "field-argument" || !harmless.has(span!.start));
}
