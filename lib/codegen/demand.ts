// The sizes that a program's heap must provide for. Some allocators divide the heap by them.
import type { Program } from "../check/tree.ts";
import { allFields, fits, type HeapType, type Type } from "../check/types.ts";
import type { Demand, Request } from "../heap/allocator.ts";
import { requestFor } from "./layout.ts";

/** `requests` are the code's own, where nothing stands for an array of any length. A state may bring more. */
export function demandOf({ main, types }: Program, requests: (Request | undefined)[]): Demand {
  const held = new Set<HeapType>();
  const places = new Set<Type>(allFields(main.owner).map(({ type }) => type));
  for (const place of places) {
    for (const type of types) {
      if (held.has(type) || !fits(type, place)) continue;
      held.add(type);
      if (type.kind === "array") places.add(type.element);
      else for (const field of allFields(type)) places.add(field.type);
    }
  }
  const all = requests.concat([...held].map((type) => type.kind === "class" ? requestFor(type) : undefined));
  const sizesOf = (isArray: boolean): number[] =>
    [...new Set(all.flatMap((request) => request?.isArray === isArray ? [request.words] : []))].sort((a, b) => a - b);
  return { objects: sizesOf(false), arrays: all.includes(undefined) ? "any" : sizesOf(true) };
}
