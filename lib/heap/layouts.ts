import type { Layout } from "./allocator.ts";
import { buddy } from "./buddy.ts";

/** What `--allocator` chooses from. */
export const LAYOUTS: Record<string, Layout> = {
  buddy,
};

export const DEFAULT_ALLOCATOR = "buddy";
