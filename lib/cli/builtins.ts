// Node's helpers, imported here alone: each has a twin in Deno's standard library to move to.
export { parseArgs, styleText } from "node:util";
