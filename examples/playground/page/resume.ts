// An edit of comments or spacing leaves the code, and so the steps of its run, as they were.
import { tokenize } from "@rooplpp/rooplpp";
import type { Program } from "../protocol.ts";

export function runsAlike(
  { source: one, ...settings }: Program,
  { source: other, ...otherSettings }: Program,
): boolean {
  return JSON.stringify(settings) === JSON.stringify(otherSettings) && codeOf(one) === codeOf(other);
}

function codeOf(source: string): string {
  const tokens = tokenize(source).filter(({ kind }) => kind !== "comment");
  return tokens.map(({ start, end }) => source.slice(start, end)).join("\n");
}
