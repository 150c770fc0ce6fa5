// Node's helpers, imported here alone: each has a twin in Deno's standard library to move to.
import type * as util from "node:util";

/** Loading them takes a tenth of a short run, so it waits until there is a flag to parse or a message to colour. */
export function builtins(): Promise<Pick<typeof util, "parseArgs" | "styleText">> {
  return import("node:util");
}
