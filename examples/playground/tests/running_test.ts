import assert from "node:assert/strict";
import { browserTests } from "./browser.ts";
import { mainOf, SUMS } from "./programs.ts";

const test = browserTests();

test("keys run and step both ways, and output is taken back", async (user) => {
  await user.writes(SUMS);
  await user.presses("Control+Enter", "Finished");
  await user.sees("#fields dd", "11|1");
  await user.sees("#output", "one two");
  await user.presses("Alt+,", "Before line 10");
  await user.sees("#fields .changed dd", "1|11");
  await user.presses("Alt+,", "Before line 9");
  await user.sees("#output", "one");
  await user.sees("#program .current-line", /print\(" two"\)/);
  await user.presses("Alt+.", "Before line 10");
  await user.presses("Control+Shift+Enter", "At the start");
  await user.sees("#fields dd", "0|0");
  await user.sees("#output", "");
  await user.sees("#steps", /^step 0 of [1-9]\d*$/);
});

test("a program imports the standard library, and a fault in there is shown at the call", async (user) => {
  const pushes =
    'import "std/list"\nclass P Stack s int x method main()\nnew Stack s call s::pushCopy(7) call s::pop(x)';
  await user.writes(pushes);
  await user.clicks("#run", "Finished");
  await user.sees("#fields dd", /\|7$/);
  await user.writes(`${pushes}\nuncall s::pushCopy(8)`);
  await user.page.click("#run");
  await user.sees("#problems li", /std\/list:\d+[^]*empty stack/);
  await user.sees("#program .current-line.faulted", "uncall s::pushCopy(8)");
});

test("starting values apply in both directions, and a wrong one is marked", async (user) => {
  await user.writes(SUMS);
  await user.startsWith("x", 5);
  await user.clicks("#run", "Finished");
  await user.sees("#fields dd", "16|6");
  await user.startsWith("x", 16);
  await user.startsWith("y", 6);
  await user.page.check("#reverse");
  await user.page.selectOption("#origin", "from these values");
  await user.clicks("#run", "Finished");
  await user.sees("#fields dd", "5|0");
  await user.startsWith("y", "4294967296");
  await user.sees("label:has([aria-invalid=true])", "y");
});

test("a breakpoint stops runs in both directions and at every pace", async (user) => {
  const example = Deno.readTextFileSync(new URL("../../linked-list.rplpp", import.meta.url));
  const line = example.split("\n").findIndex((text) => text.includes("cell.value <=> value")) + 1;
  await user.page.locator("#program .cm-lineNumbers").getByText(String(line), { exact: true }).click();
  await user.clicks("#run", `Breakpoint at line ${line}`);
  await user.sees("#calls h3", /^List\.push.*\|Program\.main/);
  await user.page.click("#run");
  await user.sees("#calls dd", "List @0|4|Cell @8|2|4");
  await user.page.selectOption("#pace", "Animated");
  await user.page.click("#run-back");
  await user.sees("#calls dd", "List @0|1|Cell @4|1|1");
  await user.sees("#status", `Breakpoint at line ${line}`);
  await user.clicks("#run-back", "At the start");
});

test("a breakpoint follows its statement through an edit, and can be cleared", async (user) => {
  await user.writes(SUMS);
  for (const key of ["ArrowUp", "Home", "F9", "Enter"]) await user.page.keyboard.press(key);
  await user.presses("Control+Enter", "Breakpoint at line 11");
  await user.page.keyboard.press("F9");
  await user.presses("Control+Shift+Enter", "At the start");
  await user.presses("Control+Enter", "Finished");
});

test("an endless loop leaves the page responsive, stops, and runs back", async (user) => {
  await user.writes(mainOf("from x = 0 loop", "x += 1", "show(x)", "until 0"));
  await user.clicks("#run", "Running");
  await user.sees("#output", /^<int> 1<int> 2/);
  await user.sees("#output-summary", /more characters/);
  await user.page.click("#inverse-tab");
  await user.sees("#inverse .cm-line", /x -= 1/);
  await user.clicks("#stop", /^Stopped at line/);
  await user.sees("#steps", /^step [1-9].*\+$/);
  await user.clicks("#run-back", "At the start");
  await user.sees("#output", "");
  await user.clicks("#run", "Running");
  await user.presses("Escape", /^Stopped at line/);
});

test("a fault is explained, and goes away on stepping back", async (user) => {
  await user.writes(mainOf("if x = 0 then", "x += 1", "fi x = 0"));
  await user.clicks("#run", "Fault at line 8");
  await user.sees("#problems li", /if-assertion.*x is 1/s);
  await user.sees(".faulted", /fi x = 0/);
  await user.clicks("#step-back", "Before line 7");
  await user.sees("#problems li", "");
  await user.slidesTo(1);
  await user.sees("#status", "Fault at line 8");
});

test("the linked list grows, and the slider shrinks it back to an empty heap", async (user) => {
  await user.sees("#heap-summary", "empty: 1 free block");
  await user.page.focus("#slider");
  await user.presses("ArrowRight", /^Before line/);
  await user.presses("End", "Finished");
  await user.sees(".box.object .title", "List|Cell|Cell|Cell|Cell|Cell");
  assert.equal(await user.page.locator("#arrows path").count(), 6);
  assert.equal(await user.page.locator("#strip .block:not(.free)").count(), 6);
  await user.slidesTo(0.3);
  await user.sees("#graph-summary", /^[2-5] objects/);
  await user.slidesTo(0);
  await user.sees("#status", "At the start");
  await user.sees(".box .title", "Program");
  await user.sees("#strip .block", "1,048,576 free");
});

test("every example runs to its end and back, with its arrows drawn", async (user) => {
  const options = await user.page.locator("#menu [label=Examples] option").all();
  assert.ok(options.length > 7);
  for (const option of options) {
    await user.page.selectOption("#menu", await option.getAttribute("value"));
    await user.clicks("#run", "Finished");
    assert.doesNotMatch(await user.page.innerHTML("#drawing"), /NaN/);
    await user.clicks("#run-back", "At the start");
    await user.sees("#heap-summary", "empty: 1 free block");
  }
});
