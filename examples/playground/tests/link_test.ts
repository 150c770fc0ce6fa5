import assert from "node:assert/strict";
import { deflateSync } from "node:zlib";
import { decodeLink, encodeLink } from "../page/link.ts";
import { DEFAULT_SETTINGS } from "../page/program.ts";

function linkOf(json: string): string {
  return `#v1.${deflateSync(json).toString("base64url")}`;
}

Deno.test("a link needs only a source, and may have keys that are unknown", async () => {
  const { program } = await decodeLink(linkOf('{"source": "skip", "later": 1}'));
  assert.deepEqual(program, { source: "skip", ...DEFAULT_SETTINGS });
});

Deno.test("a link that holds no proper program is damaged", async () => {
  const settings = ['"set": {"x": 0.5}', '"set": null', '"heap": 3', '"reverse": "yes"'];
  const bookmarks = [
    '"breakpoints": [0]',
    '"breakpoints": 3',
    '"watches": [1]',
    '"position": {"steps": -1}',
    '"position": null',
  ];
  settings.push('"allocator": "toString"', '"fromResult": 1', ...bookmarks.map((entry) => `"bookmark": {${entry}}`));
  const contents = ["", "null", "[]", '{"source": 1}', ...settings.map((entry) => `{"source": "", ${entry}}`)];
  for (const fragment of ["#hello", "#v1.", "#v1.%%%", "#v0.abc", ...contents.map(linkOf)]) {
    assert.match((await decodeLink(fragment)).error ?? "", /damaged/, fragment);
  }
});

Deno.test("a program of over 4 MB neither makes a link nor comes out of one", async () => {
  const program = { source: " ".repeat(5 * 2 ** 20), ...DEFAULT_SETTINGS };
  assert.match((await encodeLink(program)).error ?? "", /too large/);
  assert.match((await decodeLink(linkOf(JSON.stringify(program)))).error ?? "", /too large/);
});
