/**
 * The `rooplpp` command line. Run it with `--help` for its commands.
 *
 * @module
 */
import { main } from "./lib/cli/main.ts";

if (import.meta.main) Deno.exit(await main(Deno.args));
