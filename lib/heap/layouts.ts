import type { Layouts } from "./allocator.ts";
import { buddy } from "./buddy.ts";
import { merging } from "./merging.ts";
import { perPower } from "./per-power.ts";
import { perSize } from "./per-size.ts";
import { pool } from "./pool.ts";
import { shared } from "./shared.ts";

/** What `--allocator` chooses from. */
export const LAYOUTS: Layouts = {
  buddy,
  pool,
  "per-size": perSize,
  "per-power": perPower,
  shared,
  merging,
};
