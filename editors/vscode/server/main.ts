// `rooplpp lsp` and `rooplpp dap`, for the editor's own Node. The first argument says which.
import process from "node:process";
import { DENO_ON_NODE } from "./deno.ts";

Object.assign(globalThis, { Deno: DENO_ON_NODE });
const command = process.argv[2] === "dap" ? import("../../../lib/cli/dap.ts") : import("../../../lib/cli/lsp.ts");
command.then(({ execute }) => execute()).then((status) => process.exit(status));
