// Values for people: arrays as lists, objects nested, and what is shared labelled `#1` and then referred to as `→ #1`.
import { grouped } from "../diagnostics/diagnostic.ts";
import type { Value } from "./format.ts";
import type { Snapshot } from "./snapshot.ts";

const WIDTH = 100;
const INDENT = "  ";
const MAX_DEPTH = 24;
const MAX_CELLS = 200;
/** For each named value. */
const MAX_OBJECTS = 200;

/** Text, or brackets around parts that go on one line if they fit. */
type Layout = string | { open: string; parts: Layout[]; close: string };

/**
 * A line `name = value` for each value, or several lines if it is long. Only references need the snapshot. `cells` is
 * how many of a named array's are shown.
 */
export function display(
  values: Record<string, Value>,
  snapshot?: Snapshot,
  { radix = 10, cells = MAX_CELLS }: { radix?: number; cells?: number } = {},
): string {
  const labels = new Map<number, string>();
  let objectsLeft = 0;
  const lay = (value: Value, depth: number, prefix = ""): Layout => {
    if (value === null) return `${prefix}nil`;
    if (typeof value === "number") return prefix + intText(value, radix);
    if (Array.isArray(value)) {
      const parts = value.slice(0, depth === 0 ? cells : MAX_CELLS).map((cell) => lay(cell, depth + 1));
      if (value.length > parts.length) parts.push(`… ${grouped(value.length - parts.length)} more`);
      return { open: `${prefix}[`, parts, close: "]" };
    }
    if (labels.has(value.ref)) return `${prefix}→ ${labels.get(value.ref)}`;
    const { type, main, fields, items } = snapshot!.entry(value.ref);
    if (main) return `${prefix}→ the main object`;
    if (depth > MAX_DEPTH || objectsLeft-- <= 0) return `${prefix}${type} {…}`;
    if (snapshot!.isShared(value.ref)) {
      labels.set(value.ref, `#${labels.size + 1}`);
      prefix += `${labels.get(value.ref)} `;
    }
    if (!fields) return lay(items!, depth, prefix);
    return {
      open: `${prefix}${type} {`,
      parts: Object.entries(fields).map(([name, field]) => lay(field, depth + 1, `${name}: `)),
      close: "}",
    };
  };

  return Object.entries(values).map(([name, value]) => {
    objectsLeft = MAX_OBJECTS;
    return broken(lay(value, 0, `${name} = `), "");
  }).join("\n");
}

/** In radix 16 or 2, a negative int shows its 32 bits. */
export function intText(value: number, radix = 10): string {
  return radix === 16 || radix === 2 ? (radix === 16 ? "0x" : "0b") + (value >>> 0).toString(radix) : String(value);
}

function flat(layout: Layout): string {
  if (typeof layout === "string") return layout;
  const space = layout.close === "}" && layout.parts.length > 0 ? " " : "";
  return layout.open + space + layout.parts.map(flat).join(", ") + space + layout.close;
}

function broken(layout: Layout, indent: string): string {
  const line = indent + flat(layout);
  if (typeof layout === "string" || line.length <= WIDTH) return line;
  const fills = layout.close === "]" && layout.parts.every((part) => typeof part === "string");
  const lines: string[] = [];
  for (const part of layout.parts) {
    const longer = fills && lines.length > 0 ? `${lines.at(-1)}, ${part}` : undefined;
    if (longer && longer.length < WIDTH) lines[lines.length - 1] = longer;
    else lines.push(broken(part, indent + INDENT));
  }
  return `${indent}${layout.open}\n${lines.join(",\n")}\n${indent}${layout.close}`;
}
