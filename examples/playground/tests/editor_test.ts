import assert from "node:assert/strict";
import { browserTests } from "./browser.ts";
import { mainOf, SUMS } from "./programs.ts";

const test = browserTests();
const SELECTED = ".cm-tooltip-autocomplete [aria-selected] .cm-completionLabel";

const seesText = (user, source) => user.sees("#program .cm-line", source.replaceAll("\n", "|"));

async function press(user, ...keys) {
  for (const key of keys) await user.page.keyboard.press(key);
}

/** Puts the cursor at the end of a line. */
async function goesTo(user, line) {
  await user.page.focus("#program .cm-content");
  await press(user, "ControlOrMeta+Home", ...Array(line - 1).fill("ArrowDown"), "End");
}

/** A tooltip needs a pointer that rests on a page that is still, so this points again until there is one. */
async function hovers(user, line, word, selector, expected) {
  await user.until(async () => {
    await user.page.mouse.move(0, 0);
    await user.page.locator("#program .cm-line").nth(line - 1).getByText(word, { exact: true }).last().hover();
    await user.page.waitForSelector(selector, { timeout: 2000 }).catch(() => {});
    return expected.test((await user.page.locator(selector).allTextContents()).join("|"));
  }, `hovering ${word} on line ${line} should show ${expected}`);
}

test("a program typed without any indentation gets it", async (user) => {
  const source = `class Program
    int x
    int y

    method bump(int n)
        if n = 0 then
            x += 1
        else
            skip
        fi n = 0

    method main()
        from y = 0 loop
            within
                y += 5
            apply
                call bump(0)
            end
            y += 1
        until y = 3`;
  await user.writes(" ");
  await press(user, "Backspace");
  await user.page.keyboard.type(source.replace(/^ +/gm, ""));
  await seesText(user, source);
  await user.presses("ControlOrMeta+Enter", "Finished");
  await user.sees("#fields dd", "3|3");
});

test("Tab indents by four, and leaves the editor after Escape", async (user) => {
  await user.writes("skip");
  await press(user, "Tab", "Tab");
  await seesText(user, "        skip");
  await press(user, "Shift+Tab");
  await seesText(user, "    skip");
  // The editor waits only two seconds for the Tab, which a busy machine can miss.
  await user.until(async () => {
    await press(user, "Escape", "Tab");
    return await user.page.locator("#program .cm-content:focus").count() === 0;
  }, "the editor should lose the focus");
});

test("completion knows the standard library, and fills in both ends of a block", async (user) => {
  const source = (...lines) => `import "std/math"\n${mainOf("construct Math math", ...lines, "destruct math")}`;
  await user.writes(source());
  await goesTo(user, 7);
  await user.page.keyboard.type("\ncall math::squ");
  await user.sees(SELECTED, "squareRoot");
  await press(user, "Enter");
  await user.page.keyboard.type("49");
  await press(user, "Tab");
  await user.page.keyboard.type("x");
  await press(user, "End", "Enter");
  await user.page.keyboard.type("if");
  await user.sees(SELECTED, "if");
  await press(user, "Tab");
  await user.page.keyboard.type("x = 7");
  await press(user, "Tab");
  await user.page.keyboard.type("y += 1");
  await seesText(
    user,
    source("    call math::squareRoot(49, x)", "    if x = 7 then", "        y += 1", "    fi x = 7"),
  );
});

test("hovering shows a declaration, an inverse, and the value in the paused call alone", async (user) => {
  await user.writes(`class Program
    int total // <b id=injected>So far</b>
    Program[] more

    method add(int n)
        total += n

    method main()
        local int n = 5
        call add(n + 1)
        delocal int n = 5
        new Program[2] more
        new Program more[1]
        more[1].total += 40
`);
  await hovers(user, 6, "total", ".hover", /field of Program.*int total<b id=injected>So far/);
  assert.equal(await user.page.locator("#injected").count(), 0);
  await hovers(user, 10, "call", ".hover", /its inverseuncall add\(n \+ 1\)/);
  await user.presses("Alt+.", "Before line 10");
  await hovers(user, 11, "n", ".hover .value", /^n = 5$/);
  await user.presses("Alt+.", "Before line 6");
  await hovers(user, 6, "n", ".hover .value", /^n = 6$/);
  await hovers(user, 11, "n", ".hover", /^local variableint n$/);
  await user.presses("ControlOrMeta+Enter", "Finished");
  await hovers(user, 2, "total", ".hover .value", /^total = 6$/);
  await hovers(user, 14, "total", ".hover .value", /^more\[1\]\.total = 40$/);
});

test("a quick fix is in the tooltip, in the list of problems, and on a key", async (user) => {
  const header = 'import "std/math"\n';
  await user.writes(header + mainOf("x += 1", "if x == 1 then", "fi x = 1"));
  await hovers(user, 8, "==", ".cm-diagnosticAction", /^Replace == with =$/);
  await user.clicks(".cm-diagnosticAction", "At the start");
  await seesText(user, header + mainOf("x += 1", "if x = 1 then", "fi x = 1"));

  await user.writes(mainOf("local int t = 3", "x += t"));
  await user.sees("#problems .fix", "Insert delocal int t = 3");
  await user.clicks("#problems .fix", "At the start");
  await seesText(user, mainOf("local int t = 3", "x += t", "delocal int t = 3"));

  await user.writes(mainOf("x++"));
  await goesTo(user, 6);
  await press(user, "ControlOrMeta+.");
  await seesText(user, mainOf("x += 1"));
});

test("Ctrl+F finds and replaces, and Ctrl+/ comments", async (user) => {
  await user.writes(mainOf("x += 12", "y += 12"));
  await press(user, "ControlOrMeta+f");
  await user.page.getByLabel("Find", { exact: true }).pressSequentially("12");
  await user.sees(".cm-searchMatch", "12|12");
  await user.page.getByLabel("Replace", { exact: true }).pressSequentially("7");
  await user.page.getByRole("button", { name: "replace all" }).click();
  await goesTo(user, 7);
  await press(user, "ControlOrMeta+/");
  await seesText(user, mainOf("x += 7", "// y += 7"));
  await press(user, "ControlOrMeta+/");
  await seesText(user, mainOf("x += 7", "y += 7"));
});

test("a new comment keeps the place in the run, and new code does not", async (user) => {
  await user.writes(SUMS);
  await user.presses("Alt+.", "Before line 7");
  await user.presses("Alt+.", "Before line 8");
  await goesTo(user, 3);
  await user.page.keyboard.type("\n/");
  await user.sees("#status", /error/);
  await user.page.keyboard.type("/ a note");
  await user.sees("#status", "Before line 9");
  await user.sees("#program .current-line", /y \+= x \+ 10/);
  await user.sees("#fields dd, #output", "1|0|one");
  await user.presses("Alt+,", "Before line 8");
  await user.page.keyboard.type("\nint z");
  await user.sees("#status", "At the start");
  await user.sees("#fields dd", "0|0|0");
});

test("a run marks each `// expect` as passed or failed, until the next edit", async (user) => {
  const markup = "<b id=injected>";
  await user.writes(`${mainOf("x += 2", `print("${markup}")`)}// expect x = 2\n// expect output "b"\n`);
  await user.sees("#status", "At the start");
  await user.sees("#verdicts, [data-verdict]", "");
  await user.clicks("#run", "Finished");
  await user.sees("#program .passed", "// expect x = 2");
  assert.equal(await user.page.getAttribute("#program .failed", "data-verdict"), `✗ output "${markup}"`);
  await user.sees("#verdicts", /^✗ 1 of 2 expectations failed.*<b id=injected>/);
  assert.equal(await user.page.locator("#injected").count(), 0);

  await user.page.click("#verdicts button");
  await press(user, "Shift+End", "Delete");
  await user.sees("#verdicts", "✓ 1 expectation passed");
  await user.startsWith("x", 1);
  await user.sees("#fields dd", "1|0");
  await user.sees("#verdicts, [data-verdict]", "");
  await user.clicks("#run", "Finished");
  await user.sees("#verdicts", /only when main runs forwards from zeros/);

  await user.writes(mainOf("x += z // expect error unknown-name"));
  await user.startsWith("x", 0);
  await user.sees("#verdicts", "✓ 1 expectation passed");
});

test("each example meets its expectations, and no comment wraps on a laptop", async (user) => {
  const examples = await user.page.locator("[label=Examples] option:not(:last-child)").allTextContents();
  assert.ok(examples.length > 0);
  for (const example of examples) {
    await user.page.selectOption("#menu", example);
    await user.clicks("#run", "Finished");
    await user.sees("#verdicts", /^✓/);
  }
  const files = [...Deno.readDirSync(new URL("../../", import.meta.url))].filter(({ name }) => name.endsWith(".rplpp"));
  const [longest] = files.flatMap(({ name }) =>
    Deno.readTextFileSync(new URL(`../../${name}`, import.meta.url)).match(/.*\/\/.*/g)
  ).sort((a, b) => b.length - a.length);
  await user.writes(`${longest}\n//${"\n".repeat(120)}`);
  await press(user, "ControlOrMeta+Home");
  await user.sees("#program .cm-line:first-child", longest);
  const heights = await user.page.locator("#program .cm-line").evaluateAll((lines) =>
    lines.map((line) => line.offsetHeight)
  );
  assert.ok(heights[0] < 1.5 * heights[1]);
}, { width: 1366 });
