import assert from "node:assert/strict";
import { browserTests } from "./browser.ts";
import { encodeLink } from "../page/link.ts";
import { DEFAULT_SETTINGS } from "../page/program.ts";
import { mainOf, SUMS } from "./programs.ts";

const test = browserTests();

test("an inverted main starts from the forward run's result, and ends where that began", async (user) => {
  await user.startsWith("count", 2);
  await user.page.check("#reverse");
  await user.sees("#graph-summary", "8 objects on the heap");
  await user.sees("#calls .badge", "inverted");
  await user.clicks("#run", "Finished");
  await user.sees("#fields dd", "2|nil|0|0");
  await user.sees("#heap-summary", /^empty/);
  await user.writes(mainOf("x += 1 / y"));
  await user.sees("#problems li", /division-by-zero.*no result to start from/s);
  await user.startsWith("y", 1);
  await user.sees("#fields dd", "1|1");
});

test("the starting values keep the order of the fields", async (user) => {
  await user.writes(SUMS);
  await user.startsWith("y", 3);
  await user.writes(SUMS.replace("int x\n    int y", "int w int y int x"));
  await user.sees("#start-values label", "w|y|x");
  assert.equal(await user.page.getByLabel("y", { exact: true }).inputValue(), "3");
});

test("hints name the page's controls, not flags", async (user) => {
  await user.page.selectOption("#heap-size", "64");
  await user.writes("class P int[] a method main() new int[100] a");
  await user.page.click("#run");
  await user.sees("#problems pre", /hint: choose a larger heap/);
  await user.writes("class P method main(int n) skip");
  await user.sees("#problems pre", /give it a value under “Start with”/);
});

test("a step goes into the standard library, whose code is shown until it returns", async (user) => {
  await user.writes('import "std/list"\nclass P Stack s int x method main()\nnew Stack s\ncall s::pushCopy(7)\nx += 1');
  await user.presses("Alt+.", "Before line 4");
  await user.presses("Alt+.", /^Before line \d+ of std\/list$/);
  await user.sees("#library:visible #library-name", "std/list");
  await user.sees("#library .current-line", /\w/);
  await user.sees("#program .current-line", "call s::pushCopy(7)");
  await user.sees("#calls h3", /^Stack\.pushCopystd\/list:\d+\|P\.mainline 4$/);
  await user.presses("Alt+,", "Before line 4");
  await user.sees("#library:visible", "");
});

test("a link carries the allocator, breakpoints, watches and the position", async (user) => {
  const { page } = user;
  await user.writes(SUMS);
  for (const key of ["ArrowUp", "F9"]) await page.keyboard.press(key);
  await page.selectOption("#allocator", "merging");
  await page.fill("#new-watch", "x + 100");
  await page.keyboard.press("Enter");
  await user.presses("Alt+.", "Before line 7");
  await user.presses("Alt+.", "Before line 8");
  const follow = async () => {
    await page.click("#share");
    const link = await page.getByLabel("Share link").inputValue();
    await page.goto("about:blank");
    await page.goto(link);
  };
  await follow();
  await user.sees("#status", "Before line 8");
  await user.sees("#allocator :checked", "merging");
  await user.sees("#watches dd", "101");
  await user.sees("#output", "one");
  await user.clicks("#run", "Breakpoint at line 10");
  await user.clicks("#run", "Finished");
  await follow();
  await user.sees("#status", "Finished");
});

// The fixture stands for links that people have kept. Never make it anew.
test("a link of version 2 still opens", async (user) => {
  await user.sees("#allocator :checked", "shared");
  await user.sees("#origin:visible :checked", "from main's result");
  await user.sees("#watches dd", "6");
  await user.clicks("#run-back", "Breakpoint at line 7");
  await user.sees("#fields dd", "6|16");
}, {
  fragment: Deno.readTextFileSync(new URL("fixtures/link-v2.txt", import.meta.url)).trim(),
  status: "Finished",
});

const elsewhere = { breakpoints: [999], watches: [], position: { steps: 0, line: 8 } };

test("a link whose steps no longer lead to its line says so", async (user) => {
  await user.sees("#notice p", /made at line 8/);
}, { fragment: (await encodeLink({ ...DEFAULT_SETTINGS, source: SUMS, bookmark: elsewhere })).fragment });

test("a worker that does not answer is ended, and the next run gets another", async (user) => {
  await user.writes(SUMS);
  await user.presses("Alt+.", "Before line 7");
  const [stuck] = user.page.workers().filter((worker) => worker.url().endsWith("/worker.js"));
  await stuck.evaluate(() => {
    self.onmessage = () => {
      while (true);
    };
  });
  await user.page.click("#run");
  await user.clicks("#stop", "Not running");
  await user.sees("#notice p", /did not answer/);
  await user.clicks("#run", "Finished");
  await user.sees("#fields dd", "11|1");
});
