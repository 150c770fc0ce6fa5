import type { Span } from "../diagnostics/source.ts";

export interface Class {
  kind: "class";
  name: string;
  span: Span;
  parent?: Class;
  /** Its own fields, without inherited ones. */
  fields: Map<string, Field>;
  /** With the inherited ones. */
  fieldCount: number;
  /** Classes are numbered so that this one and its subclasses are exactly `id` to `lastId`. */
  id: number;
  lastId: number;
}

export interface Field {
  name: string;
  type: Type;
  /** Its place among all the fields of an object, inherited ones first. */
  index: number;
  span: Span;
}

export interface ArrayType {
  kind: "array";
  name: string;
  element: Type;
  id: number;
}

/** What lives on the heap. There is one object for each such type, so `===` compares them. */
export type HeapType = Class | ArrayType;

export type Type = HeapType | { kind: "int" | "nil" | "unknown"; name: string };

export const INT: Type = { kind: "int", name: "int" };
export const NIL: Type = { kind: "nil", name: "nil" };
/** The type of something with an error. It fits everywhere, so that one mistake gives one message. */
export const UNKNOWN: Type = { kind: "unknown", name: "?" };

export function isReference(type: Type): boolean {
  return type.kind === "class" || type.kind === "array" || type.kind === "nil";
}

/** Whether a place of type `place` can hold every value of type `value`. */
export function fits(value: Type, place: Type): boolean {
  if (value === place || value === UNKNOWN || place === UNKNOWN) return true;
  if (value === NIL) return isReference(place);
  return value.kind === "class" && place.kind === "class" && place.id <= value.id && value.id <= place.lastId;
}

export function related(a: Type, b: Type): boolean {
  return fits(a, b) || fits(b, a);
}

/** A class and its ancestors, nearest first. */
export function* lineage(start: Class | undefined): Generator<Class> {
  for (let type = start; type; type = type.parent) yield type;
}

export function findField(owner: Class | undefined, name: string): Field | undefined {
  while (owner && !owner.fields.has(name)) owner = owner.parent;
  return owner?.fields.get(name);
}

/** An object's fields in the order in which they lie in memory. */
export function allFields(owner: Class): Field[] {
  return [...lineage(owner)].reverse().flatMap(({ fields }) => [...fields.values()]);
}

export function article(type: Type): string {
  return type === NIL ? "`nil`" : `${/^[aeiou]/i.test(type.name) ? "an" : "a"} \`${type.name}\``;
}
