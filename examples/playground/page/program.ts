// A program with its settings, as links and drafts store it.
import type { Program, Settings } from "../protocol.ts";

export const HEAP_SIZES = [2 ** 6, 2 ** 10, 2 ** 16, 2 ** 20];
export const DEFAULT_SETTINGS: Settings = { set: {}, reverse: false, heap: 2 ** 20 };

export function isInt(value: unknown): value is number {
  return typeof value === "number" && value === (value | 0);
}

/** Takes any parsed JSON. Missing settings get their defaults, and unknown keys are ignored. */
export function programFrom(stored: unknown): Program | undefined {
  const { source, set, reverse, heap }: Record<string, unknown> = { ...DEFAULT_SETTINGS, ...Object(stored) };
  if (typeof source !== "string" || typeof reverse !== "boolean") return undefined;
  if (!isInt(heap) || !HEAP_SIZES.includes(heap)) return undefined;
  if (typeof set !== "object" || set === null || !Object.values(set).every(isInt)) return undefined;
  return { source, set: { ...set }, reverse, heap };
}
