import assert from "node:assert/strict";
import { browserTests, type User } from "./browser.ts";
import { CROWD, GAPS, GRID, LONG_ARRAY, mainOf, TREE } from "./programs.ts";

const test = browserTests();

async function runs(user: User, source: string) {
  await user.writes(source);
  await user.clicks("#run", "Finished");
}

/** Waits until so many of the matches lie wholly inside the graph's frame. */
async function seesInFrame(user: User, selector: string, least: number, most = least) {
  await user.page.waitForFunction(({ selector, least, most }) => {
    const frame = document.querySelector("#graph")!.getBoundingClientRect();
    const { length } = [...document.querySelectorAll(selector)].map((element) => element.getBoundingClientRect())
      .filter(({ left, right, top, bottom, width }) =>
        width > 0 && left >= frame.left && right <= frame.right && top >= frame.top && bottom <= frame.bottom
      );
    return length >= least && length <= most;
  }, { selector, least, most });
}

async function goesToCell(user: User, place: string) {
  await user.page.getByRole("button", { name: /^Go to a cell/ }).first().press("Enter");
  await user.page.getByLabel("Cell to go to").fill(place);
  await user.page.keyboard.press("Enter");
}

test("a tree of 200 nodes is in view as a whole, and can be zoomed, dragged and given the window", async (user) => {
  const { page } = user;
  await runs(user, TREE);
  await seesInFrame(user, ".box.object", 200);
  await page.locator("#fields button").click();
  await user.sees(".box.focus .value", "500||");
  await seesInFrame(user, ".box.focus .title", 1);
  await seesInFrame(user, ".box.object", 1, 30);

  const frame = (await page.locator("#graph").boundingBox())!;
  const left = async () => Math.round((await page.locator(".box.focus").boundingBox())!.x);
  const before = await left();
  await page.mouse.move(frame.x + 200, frame.y + 10);
  await page.mouse.down();
  await page.mouse.move(frame.x + 80, frame.y + 10);
  await page.mouse.up();
  assert.equal(await left(), before - 120);
  await page.keyboard.press("ArrowLeft");
  assert.equal(await left(), before - 60);

  await page.click("#fit");
  await seesInFrame(user, ".box.object", 200);
  await page.hover("#graph");
  await page.mouse.wheel(0, -300);
  await seesInFrame(user, ".box.object", 1, 199);
  await page.click("#fit");
  await page.click("#fill");
  assert.ok((await page.locator("#graph").boundingBox())!.width > 1400);
  await seesInFrame(user, ".box.object", 200);
  await page.keyboard.press("Escape");
  await page.locator("#code").waitFor();
});

test("500 objects are all drawn, and a close view follows the one that changes", async (user) => {
  await runs(user, CROWD);
  await user.sees("#graph-summary", "500 objects on the heap");
  await seesInFrame(user, ".box.object", 500);
  await user.page.locator("#fields button").click();
  await seesInFrame(user, ".box.object", 1, 50);
  await user.presses("Alt+,", "Before line 15");
  await user.sees(".box.touched .value", "480|0");
  await seesInFrame(user, ".box .changed", 1);
  await user.presses("Alt+,", "Before line 14");
  await user.sees(".box.touched .value", "3|0");
  await seesInFrame(user, ".box .changed", 1);
});

test("of thousands of objects, any can be reached", async (user) => {
  await user.startsWith("count", 2000);
  await user.clicks("#run", "Finished");
  await user.sees("#graph-summary", /^999 of 2,006/);
  assert.ok(await user.page.locator(".block").count() < 400);
  await user.page.click("#strip .strip", { position: { x: 500, y: 10 } });
  await user.sees("#close-up-range", /words [1-9],\d{3} to/);
  await seesInFrame(user, ".box.focus .title", 1);
  const value = () => user.page.locator(".box.focus .value").first().textContent();
  const before = await value();
  await user.page.getByRole("button", { name: "Follow next" }).first().press("Enter");
  await user.sees(".box.focus .value", new RegExp(`^(?!${before}\\|)\\d`));
});

test("a long array shows the cell that changed, and any that is asked for", async (user) => {
  await runs(user, LONG_ARRAY);
  await user.presses("Alt+,", "Before line 10");
  await user.sees(".cell.changed", "7777");
  await user.presses("Alt+,", "Before line 9");
  await user.sees(".cell.changed", "42");
  await user.page.getByRole("button", { name: "Earlier cells" }).click();
  await user.sees(".pager", "‹9900–9999 of 10000›");
  await goesToCell(user, "5432");
  await user.sees(".cell.picked", "5432");
  await goesToCell(user, "10000");
  assert.equal(await user.page.locator("#cell:invalid").count(), 1);
});

test("an array that grows shows its new cell, also when it moves", async (user) => {
  await runs(user, "class P int[] a int x method main()\nnew int[125] a\na[0] += 1\nx += 8\nput x a");
  await user.presses("Alt+,", "Before line 5");
  await user.presses("Alt+.", "Finished");
  await user.sees(".box.object .title", "int[126]");
  await user.sees(".cell.changed", "8");
});

test("arrays of arrays of ints are one grid", async (user) => {
  await runs(user, GRID);
  await user.sees(".box.object .title", "int[40][30]");
  await user.presses("Alt+,", "Before line 11");
  await user.sees(".cell.changed", "700");
  await goesToCell(user, "7, 29");
  await user.sees(".cell.picked", "203");
  await user.sees(".pager", "‹rows 0–15 of 40›|‹columns 16–29 of 30›");
});

test("watches follow the run, say why they have no value, and stay text", async (user) => {
  await user.writes(mainOf("local int t = 3", "x += t", "delocal int t = 3"));
  for (const expression of ["x * 2 + 1", "t", "<b id=injected>"]) {
    await user.page.fill("#new-watch", expression);
    await user.page.keyboard.press("Enter");
  }
  await user.sees("#watches dd", /^1\|.*no variable.*\|./);
  await user.sees("#watches dt", "x * 2 + 1|t|<b id=injected>");
  await user.page.getByLabel("Stop watching <b").click();
  await user.presses("Alt+.", "Before line 7");
  await user.presses("Alt+.", "Before line 8");
  await user.sees("#watches dd", "7|3");
  await user.sees("#watches .changed dd", "7");
});

test("each allocator's blocks, lists and trails are shown as they are", async (user) => {
  await user.writes(GAPS);
  await user.page.selectOption("#heap-size", "64");
  const listed = "@0: on a free list, 4 words|@4: Cell, 4 words|@8: on a free list, 4 words|@12: Cell, 4 words";
  const simple = [`${listed}|@16: free, on no list, 48 words`, "list for 4: @8 → @0"];
  const expected = {
    "buddy": [
      `${listed}|@16: on a free list, 16 words|@32: on a free list, 32 words`,
      "list for 4: @8 → @0|list for 16: @16|list for 32: @32",
    ],
    "pool": simple,
    "per-size": simple,
    "per-power": simple,
    "shared": simple,
    "merging": [
      "@0: free, on no list, 4 words|@4: Cell, 4 words|@8: free, on no list, 4 words; named 1 time on a trail|" +
      "@12: Cell, 4 words|@16: free, on no list, 16 words|@32: free, on no list, 32 words",
      "trail for 4: @8",
    ],
  };
  await user.sees("#allocator option", Object.keys(expected).join("|"));
  for (const [allocator, [blocks, chains]] of Object.entries(expected)) {
    await user.page.selectOption("#allocator", allocator);
    await user.clicks("#run", "Finished");
    await user.sees("#chains li", chains);
    const titles = await user.page.locator("#strip .block").evaluateAll((all) => all.map(({ title }) => title));
    assert.equal(titles.toSorted((a, b) => parseInt(a.slice(1)) - parseInt(b.slice(1))).join("|"), blocks, allocator);
  }
  await user.writes(GAPS.replace("Cell d\n", "Cell d int[] cells\n") + "new int[1] cells");
  await user.page.selectOption("#allocator", "per-size");
  await user.clicks("#run", "Finished");
  await user.sees("#strip figcaption :first-child", "objects of 4 words|arrays");
});

test("on a phone, no control is cut off", async (user) => {
  await runs(user, LONG_ARRAY);
  await user.page.check("#reverse");
  const clipped = await user.page.locator(".card :is(button, select, input):visible").evaluateAll((controls) =>
    controls.filter((control) =>
      control.getBoundingClientRect().right > control.closest(".card")!.getBoundingClientRect().right
    )
      .map(({ outerHTML }) => outerHTML)
  );
  assert.deepEqual(clipped, []);
  assert.equal(await user.page.evaluate(() => document.documentElement.scrollWidth), 360);
}, { width: 360 });
