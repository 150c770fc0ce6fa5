// Node's assertions, imported here alone, so that moving to `@std/assert` changes one file.
export { default as assert } from "node:assert/strict";
