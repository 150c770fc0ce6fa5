// The packaged extension, as a student meets it. One VS Code serves all the steps, since it is slow to start.
import { assert } from "../../../tests/support/assert.ts";
import { withWorkbench } from "./workbench.ts";

const FILES = {
  "main.rplpp": `import "tally.rplpp"
class Program
    Tally tally
    int total
    method main()
        new Tally tally
        totl += 5
        call tally::add(total)
        total += 100
        total += 1000
`,
  "tally.rplpp": `class Tally
    int sum
    method add(int n)
        sum += n
    method bump()
        sum += 1
`,
};

const STEPS = {
  async "an error shows, and a quick fix mends it"(user) {
    await user.page.waitForSelector(".squiggly-error", { state: "attached" });
    await user.goesTo("totl");
    await user.sees(".action-widget .focused", "`total`", () => user.presses("Escape", "Control+."));
    await user.presses("Enter");
    await user.reads("total += 5");
    await user.page.waitForSelector(".squiggly-error", { state: "detached" });
  },

  async "a method of an imported class is completed"(user) {
    await user.goesTo("total += 1000");
    await user.page.keyboard.type("\ncall tally::bu");
    await user.sees(".suggest-widget .focused", "bump", () => user.presses("Escape", "Control+Space"));
    await user.presses("Tab");
    await user.reads("|        call tally::bump()|");
  },

  async "a method is renamed in both files"(user) {
    await user.goesTo("::add", "d(total)".length);
    await user.sees(".rename-box:has(input:focus)", /./, () => user.presses("Escape", "F2"));
    await user.page.locator(".rename-box input").fill("gain");
    await user.presses("Enter");
    await user.reads("call tally::gain(total)");
  },

  async "F5 needs no launch.json, and stops at a breakpoint"(user) {
    await user.goesTo("total += 1000");
    await user.presses("F9");
    await user.page.waitForSelector(".margin .codicon-debug-breakpoint");
    await user.presses("F5");
    await user.standsAt("Program.main", 10);
    assert.match(Deno.readTextFileSync(`${user.folder}/tally.rplpp`), /method gain\(int n\)/);
    await user.seesField("total", 105);
  },

  async "Step Back undoes a line"(user) {
    await user.steps("step-back");
    await user.standsAt("Program.main", 9);
    await user.seesField("total", 5);
    await user.steps("continue");
    await user.standsAt("Program.main", 10);
    await user.steps("continue");
    await user.seesEnd("total = 1105");
  },

  async "Run Backwards undoes what Run did"(user) {
    await user.presses("Control+Shift+P");
    await user.page.locator(".quick-input-box input").fill(">ROOPL++: Run From");
    await user.chooses("Run From");
    await user.chooses("Values…");
    await user.sees(".quick-input-message", "a=55");
    await user.page.locator(".quick-input-box input").fill("total=2");
    await user.presses("Enter");
    await user.seesEnd(/sum: 8[^]*total = 1107/);
    await user.sees(".quick-input-list", "Where the last run ended", async () => {
      await user.presses("Escape");
      await user.clicks("Run Backwards");
    });
    await user.chooses("Where the last run ended");
    await user.seesEnd(/tally = nil[^]*total = 2\b/);
  },

  async "Step Through stops at the start, and opens the variables"(user) {
    await user.page.locator(".activitybar .codicon-explorer-view-icon").click();
    await user.page.waitForSelector(".debug-variables", { state: "hidden" });
    await user.clicks("Step Through");
    await user.standsAt("Program.main", 6);
    await user.steps("stop");
    await user.page.waitForSelector(".debug-toolbar", { state: "hidden" });
  },

  async "the inverse follows the program"(user) {
    const inverse = ".editor-group-container:not(.active) .view-line";
    await user.clicks("Show Inverse");
    await user.sees(inverse, /total -= 1000\| +total -= 100\|/);
    await user.goesTo("total += 1000");
    await user.page.keyboard.type("7");
    await user.sees(inverse, "total -= 10007");
  },
};

Deno.test(
  { name: "the extension in VS Code", sanitizeOps: false, sanitizeResources: false },
  (test) =>
    withWorkbench(FILES, async (user) => {
      // Each step builds on the one before.
      for (const [name, step] of Object.entries(STEPS)) assert.ok(await test.step(name, () => step(user)), name);
    }),
);
