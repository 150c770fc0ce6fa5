// A program with its settings, as links and drafts store it.
import type { Bookmark, Program, Settings } from "../protocol.ts";

export const HEAP_SIZES = [2 ** 6, 2 ** 10, 2 ** 16, 2 ** 20];
/** Each with what it does, in a line. */
export const ALLOCATORS: Record<string, string> = {
  "buddy": "Halves a free block until it fits, and keeps a free list for each power of two.",
  "pool": "Gives every object a block of one size, from a free list or the top. Arrays have a heap of their own.",
  "per-size": "Has a heap for each size of object, and one for arrays, each with a free list and a top.",
  "per-power": "Has a heap for each power of two, each with a free list and a top.",
  "shared": "Has one top, and a free list for each size. Blocks are never split or joined.",
  "merging": "Joins all free buddies, and keeps the order of the frees on trails instead of in lists.",
};
export const DEFAULT_SETTINGS: Settings = {
  set: {},
  reverse: false,
  fromResult: false,
  heap: 2 ** 20,
  allocator: "buddy",
};
export const MAX_WATCHES = 20;

export function isInt(value: unknown): value is number {
  return typeof value === "number" && value === (value | 0);
}

/** Takes any parsed JSON. Missing settings get their defaults, and unknown keys are ignored. */
export function programFrom(stored: unknown): Program | undefined {
  const { source, set, reverse, fromResult, heap, allocator, bookmark }: Record<string, unknown> = {
    ...DEFAULT_SETTINGS,
    ...Object(stored),
  };
  if (typeof source !== "string" || typeof reverse !== "boolean" || typeof fromResult !== "boolean") return undefined;
  if (typeof allocator !== "string" || !Object.hasOwn(ALLOCATORS, allocator)) return undefined;
  if (!isInt(heap) || !HEAP_SIZES.includes(heap)) return undefined;
  if (typeof set !== "object" || set === null || !Object.values(set).every(isInt)) return undefined;
  const program = { source, set: { ...set }, reverse, fromResult, heap, allocator };
  if (bookmark === undefined) return program;
  const checked = bookmarkFrom(bookmark);
  return checked && { ...program, bookmark: checked };
}

function bookmarkFrom(stored: unknown): Bookmark | undefined {
  const { breakpoints = [], watches = [], position = { steps: 0 } }: Record<string, unknown> = Object(stored);
  const isLine = (line: unknown): line is number => isInt(line) && line > 0;
  if (!Array.isArray(breakpoints) || !breakpoints.every(isLine)) return undefined;
  if (!Array.isArray(watches) || !watches.every((watch) => typeof watch === "string")) return undefined;
  const marks = { breakpoints: [...new Set(breakpoints)], watches: [...new Set(watches)].slice(0, MAX_WATCHES) };
  if (position === "end") return { ...marks, position };
  const { steps, line } = Object(position);
  const isPosition = Number.isSafeInteger(steps) && steps >= 0 && (line === undefined || isLine(line));
  return isPosition ? { ...marks, position: { steps, line } } : undefined;
}
