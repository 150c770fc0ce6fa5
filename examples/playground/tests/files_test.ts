import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { browserTests } from "./browser.ts";
import { mainOf, SUMS } from "./programs.ts";

const test = browserTests();

async function opens(user, name, buffer) {
  const [chooser] = await Promise.all([user.page.waitForEvent("filechooser"), user.picks("#open-file")]);
  await chooser.setFiles({ name, mimeType: "text/plain", buffer });
}

async function saves(user) {
  const [download] = await Promise.all([
    user.page.waitForEvent("download"),
    user.page.keyboard.press("ControlOrMeta+s"),
  ]);
  return [download.suggestedFilename(), await Deno.readTextFile(await download.path())];
}

test("a file opens as a new draft, however it was saved, and is saved under its name", async (user) => {
  const source = `// Größe\n${SUMS}`;
  const windows = `\ufeff${source.replaceAll("\n", "\r\n")}`;
  const files = {
    plain: Buffer.from(source),
    notepad: Buffer.from(windows),
    wide: Buffer.from(windows, "utf16le"),
    old: Buffer.from(source, "latin1"),
  };
  for (const [name, buffer] of Object.entries(files)) {
    await opens(user, `${name}.rplpp`, buffer);
    await user.sees("#menu :checked", new RegExp(`^${name}, edited`));
    assert.deepEqual(await saves(user), [`${name}.rplpp`, source]);
  }
  assert.equal(await user.page.locator("[label='Your drafts'] option").count(), 4);
  await user.clicks("#run", "Finished");
});

test("a dropped file opens, and one that is no source is refused by its name", async (user) => {
  await user.page.locator("#program .cm-content").evaluate((editor, source) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([source], "<b id=injected>.rplpp"));
    editor.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
  }, SUMS);
  await user.sees("#menu :checked", /^<b id=injected>, edited/);
  await opens(user, "<i id=injected>.png", Buffer.from([0x89, 0x50, 0, 0]));
  await user.sees("#notice p", "<i id=injected>.png cannot be opened: it is not text.");
  await opens(user, "huge.rplpp", Buffer.alloc(4 * 2 ** 20 + 1, " "));
  await user.sees("#notice p", /larger than 4 MB/);
  assert.equal(await user.page.locator("#injected").count(), 0);
  assert.deepEqual(await saves(user), ["-b id=injected-.rplpp", SUMS]);
});

test("a draft of the first release opens, and keeps a name that it is given", async (user) => {
  await user.page.evaluate((source) => {
    const key = "draft:1700000000000-abc";
    const program = { source, set: { y: 3 }, reverse: false, heap: 1024 };
    localStorage.setItem(`rooplpp:${key}`, JSON.stringify({ key, name: "fibonacci", program, savedAt: 1700000000000 }));
    localStorage.setItem("rooplpp:open", JSON.stringify(key));
  }, SUMS);
  await user.page.reload();
  await user.sees("#menu :checked", /^Fibonacci, edited Nov 1/);
  await user.sees("#fields dd", "0|3");

  await user.picks("#name-draft");
  await user.page.fill("#draft-name", " week-3: sums ");
  await user.page.keyboard.press("Enter");
  await user.sees("[label='Your drafts'] option", /^week-3: sums, edited[^|]*$/);
  await user.page.reload();
  await user.sees("#menu :checked", /^week-3: sums, edited/);
  await user.sees("#fields dd", "0|3");
  assert.deepEqual(await saves(user), ["week-3- sums.rplpp", SUMS]);
});

test("the notice about a kept draft goes with the first edit or move", async (user) => {
  await user.writes(SUMS);
  await user.picks("#new-file");
  await user.sees("#notice p", "Your draft is kept in the menu.");
  await user.writes(mainOf("skip"));
  await user.sees("#notice p", "");
  await user.page.selectOption("#menu", "Fibonacci");
  await user.sees("#notice p", "Your draft is kept in the menu.");
  await user.clicks("#run", "Finished");
  await user.sees("#notice p", "");
});
