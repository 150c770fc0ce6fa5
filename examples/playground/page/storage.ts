// What outlives a reload. A browser may refuse storage or run out of it, and the page must work all the same.
import type { Program } from "../protocol.ts";
import { programFrom } from "./program.ts";

const PREFIX = "rooplpp:";

export interface Draft {
  key: string;
  /** What it began as. */
  name: string;
  /** What its owner has called it, or the file that it came from. */
  title?: string;
  savedAt: number;
  program: Program;
}

function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

export function recall(key: string): unknown {
  return attempt(() => JSON.parse(localStorage.getItem(PREFIX + key) ?? ""));
}

/** Says whether it worked. */
export function remember(key: string, value: unknown): boolean {
  return attempt(() => {
    localStorage.setItem(PREFIX + key, JSON.stringify(value));
    return true;
  }) ?? false;
}

export function forget(key: string): void {
  attempt(() => localStorage.removeItem(PREFIX + key));
}

/** Each draft has its own key, so that tabs with different drafts do not overwrite each other. */
export function newDraftKey(): string {
  return `draft:${Date.now()}-${Math.random().toString(36).slice(2)}`;
}

/** Newest first. */
export function readDrafts(): Draft[] {
  const keys = attempt(() => Object.keys(localStorage))?.filter((key) => key.startsWith(`${PREFIX}draft:`)) ?? [];
  return keys.map((key) => key.slice(PREFIX.length)).flatMap((key): Draft[] => {
    const stored: Record<string, unknown> = Object(recall(key));
    const program = programFrom(stored.program);
    const title = typeof stored.title === "string" ? stored.title : undefined;
    return program ? [{ key, name: String(stored.name), title, savedAt: Number(stored.savedAt), program }] : [];
  }).sort((a, b) => b.savedAt - a.savedAt);
}
