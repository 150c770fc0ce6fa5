import { format, test as judge, tokenize } from "@rooplpp/rooplpp";
import assert from "node:assert/strict";
import { UNRESERVED_WORDS } from "../../../lib/syntax/lexer.ts";
import { readLessons, readSyntax } from "../tools/manual.ts";
import { browserTests } from "./browser.ts";

const test = browserTests();
const lessons = readLessons();

Deno.test("the tutorial's ten tasks fail as they stand, and pass with their solutions", () => {
  assert.equal(lessons.length, 10);
  for (const { name, source, solution } of lessons) {
    assert.ok(judge(source).verdicts.some(({ passed }) => !passed), name);
    const { passed, warnings } = judge(solution);
    assert.deepEqual({ name, passed, warnings }, { name, passed: true, warnings: [] });
    assert.equal(format(solution).text, solution);
  }
});

Deno.test("the summary of the syntax has every added word, and its statements parse", () => {
  const listings = readSyntax().flat().flatMap((part) => part.listing ?? []);
  const text = listings.join("\n");
  const words = new Set(tokenize(text).map(({ start, end }) => text.slice(start, end)));
  assert.deepEqual([...UNRESERVED_WORDS].filter((word) => !words.has(word)), []);
  const [_program, _operators, ...statements] = listings;
  assert.deepEqual(format(`class P method main()\n${statements.join("\n")}`).errors, []);
});

test("the whole tour: each task fails, is solved, and stays solved", async (user) => {
  await user.page.click("#show-tour");
  for (const [index, { title, solution }] of lessons.entries()) {
    await user.sees("#lesson-title", title);
    await user.clicks("#run", /^(Finished|Fault)/);
    await user.sees("#verdicts", /^✗/);
    await user.sees("#lesson-result", "");
    await user.page.focus("#program .cm-content");
    await user.page.keyboard.press("ControlOrMeta+A");
    await user.page.keyboard.insertText(solution);
    await user.clicks("#run", "Finished");
    await user.sees("#lesson-result", /^✓ Solved/);
    assert.equal(await user.page.locator("#lessons .done").count(), index + 1);
    await user.page.click("#next-lesson");
  }
  await user.sees("#menu :checked", "Linked list");
  assert.ok(await user.page.isHidden("#lesson"));
  await user.page.reload();
  await user.sees("#status", "At the start");
  await user.page.click("#show-tour");
  await user.sees("#lessons .done", "1|2|3|4|5|6|7|8|9|10");
  await user.sees("#program .cm-content", /border \+= 2/);
  await user.sees("[label='Your drafts'] option", "");
}, { width: 1366 });

test("a lesson has an address, a solution and a fresh start, and its expectations must stay", async (user) => {
  await user.sees("#lesson-title", "Say how you came");
  await user.page.click("#solve-lesson");
  await user.clicks("#run", "Finished");
  await user.sees("#lesson-result", /^✓ Solved/);
  await user.page.reload();
  await user.sees("#program .cm-content", /fi saved > 0/);
  await user.page.click("#restart-lesson");
  await user.sees("#program .cm-content", /fi price >= 100/);

  await user.page.getByLabel("1. Update, never assign").click();
  await user.page.focus("#program .cm-content");
  await user.page.keyboard.press("ControlOrMeta+A");
  await user.page.keyboard.insertText(lessons[0].source.replace("border = 26", "border = 0"));
  await user.clicks("#run", "Finished");
  await user.sees("#lesson-result", /needs its line .*border = 26/);
  await user.sees("#lessons .done", "3");
}, { fragment: "#tour-3" });

test("the tour and the syntax fit a phone, and leaving the tour goes back to the draft", async (user) => {
  await user.writes("// mine");
  await user.page.click("#show-tour");
  await user.sees("#lesson-task", /^Task\. Run the program/);
  assert.equal(await user.page.evaluate(() => document.documentElement.scrollWidth), 360);
  await user.page.click("#show-syntax");
  await user.sees("#syntax:visible h3", /Updates.*Loops.*Arrays/);
  assert.ok(await user.page.locator("#syntax").evaluate((dialog) => dialog.scrollWidth <= dialog.clientWidth));
  await user.page.keyboard.press("Escape");
  await user.page.click("#leave-tour");
  await user.sees("#program .cm-content", "// mine");
}, { width: 360 });
