// Node's helpers, imported here alone, so that moving to Deno's standard library changes one file.
import type * as process from "node:process";
import type * as readline from "node:readline";
import type * as util from "node:util";

/** Loading it takes a tenth of a short run, so it waits until there is a message to colour. */
export function colouring(): Promise<Pick<typeof util, "styleText">> {
  return import("node:util");
}

export function lineEditing(): Promise<[typeof readline, Pick<typeof process, "stdin" | "stdout">]> {
  return Promise.all([import("node:readline"), import("node:process")]);
}
