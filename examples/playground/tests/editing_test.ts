import { run } from "@rooplpp/rooplpp";
import assert from "node:assert/strict";
import { browserTests } from "./browser.ts";
import { mainOf, SUMS } from "./programs.ts";

const test = browserTests();

test("an error is underlined while typing, until it is fixed", async (user) => {
  await user.writes(mainOf('print("😀😀") x += why').trimEnd());
  await user.sees("#status", "1 error");
  await user.sees(".cm-lintRange-error", "why");
  await user.sees("#problems li", /unknown-name/);
  await user.sees("#program .token-keyword", "class|int|int|method|print");
  for (const key of ["Backspace", "Backspace", "Backspace", "y"]) await user.page.keyboard.press(key);
  await user.sees("#status", "At the start");
  await user.sees(".cm-lintRange-error, #problems li", "");
});

test("the tabs show the inverse, and the current statement's instructions", async (user) => {
  await user.writes(mainOf("x += 1234", "y ^= 4321"));
  await user.page.focus("#program-tab");
  await user.page.keyboard.press("ArrowRight");
  await user.sees("#inverse:visible .cm-line", /y \^= 4321\|\s*x -= 1234/);
  await user.page.keyboard.press("ArrowRight");
  await user.sees("#pisa:visible .current-line", /^(?!.*4321).*1234/);
  await user.presses("Alt+.", "Before line 7");
  await user.sees("#pisa .current-line", /^(?!.*1234).*4321/);
});

test("Format tidies the text, and the downloaded .pal runs", async (user) => {
  await user.writes("class Program int x int y method main() x+=42");
  await user.page.click("#format");
  await user.sees("#program .cm-line", mainOf("x += 42").replaceAll("\n", "|"));
  const [download] = await Promise.all([user.page.waitForEvent("download"), user.picks("#download")]);
  assert.equal(download.suggestedFilename(), "linked-list.pal");
  assert.deepEqual(run(await Deno.readTextFile(await download.path())).fields, { x: 42, y: 0 });
});

test("a draft survives a reload, an example, and its own deletion", async (user) => {
  const seesDraft = () => user.sees("#program .cm-content", /y \+= x \+ 10/);
  await user.writes(SUMS);
  await user.startsWith("y", 3);
  await user.page.reload();
  await seesDraft();
  await user.sees("#fields dd", "0|3");

  await user.page.selectOption("#menu", "Fibonacci");
  await user.sees("#notice p", "Your draft is kept in the menu.");
  await user.writes(mainOf("skip"));
  await user.page.reload();
  const older = user.page.locator("#menu option", { hasText: "Linked list, edited" });
  await user.page.selectOption("#menu", await older.getAttribute("value"));
  await seesDraft();

  await user.picks("#delete-draft");
  assert.equal(await older.count(), 0);
  await user.page.getByRole("button", { name: "Undo" }).click();
  await seesDraft();
  assert.equal(await older.count(), 1);
});

test("a share link carries the program and its settings, and spares the draft", async (user) => {
  await user.writes(SUMS);
  await user.startsWith("x", -7);
  await user.page.click("#share");
  const link = await user.page.getByLabel("Share link").inputValue();
  assert.match(link, /\/sub\/#v2\.[\w-]+$/);
  await user.writes(mainOf("x += 999"));
  await user.page.goto(link);
  await user.sees("#menu :checked", "Shared program");
  await user.clicks("#run", "Finished");
  await user.sees("#fields dd", "4|-6");
  await user.page.goto("about:blank");
  await user.page.goto(link);
  await user.sees("#fields dd", "-7|0");
  await user.page.getByRole("button", { name: "Back to the draft" }).click();
  await user.sees("#program .cm-content", /x \+= 999/);
});

const firstRelease = Deno.readTextFileSync(new URL("fixtures/link-v1.txt", import.meta.url)).trim();

// The fixture stands for links that people have kept. Never make it anew.
test("a link of the first release still opens", async (user) => {
  await user.sees("#program .token-comment", "// Größe ↔ 大きさ");
  assert.equal(await user.page.inputValue("#heap-size"), "1024");
  await user.clicks("#run", "Finished");
  await user.sees("#fields dd", "-12|0");
}, { fragment: firstRelease });

test("a damaged link and one of a newer version are explained", async (user) => {
  await user.sees("#notice p", /damaged/);
  await user.sees("#menu :checked", "Linked list");
  await user.page.evaluate(() => location.hash = "#v3.abc");
  await user.sees("#notice p", /newer playground/);
}, { fragment: firstRelease.slice(0, -9) });

test("markup in a program stays text", async (user) => {
  const markup = "<img src=x id=injected><b id=injected>";
  await user.writes(mainOf(`print("${markup}") // ${markup}`, "if x = 0 then x += 1", `fi x = 0 // ${markup}`));
  await user.clicks("#run", /^Fault/);
  await user.sees("#output", markup);
  await user.sees("#problems pre", new RegExp(markup));
  assert.equal(await user.page.locator("#injected").count(), 0);
});

test(
  "a phone needs no sideways scrolling, and the theme can be switched",
  async (user) => {
    await user.clicks("#run", "Finished");
    assert.equal(await user.page.evaluate(() => document.documentElement.scrollWidth), 360);
    const background = () => user.page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    const dark = await background();
    await user.page.click("#theme");
    await user.page.reload();
    await user.sees("#status", "At the start");
    assert.notEqual(await background(), dark);
  },
  { width: 360, colorScheme: "dark" },
);
