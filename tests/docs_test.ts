// Runs the manual. In each page, in order and in one folder:
//
//     ```rplpp      a program. It is saved if its first line is `// NAME.rplpp`, and must otherwise meet its `// expect`s
//     ```console    `$ command` lines, each with what it prints. `(rooplpp) ` lines are typed into the debugger
//
// `deno test --doc` runs the `ts` blocks, and `shipping.ts` the `sh` blocks. `UPDATE=1` writes the transcripts anew.
import { grouped } from "../lib/diagnostics/diagnostic.ts";
import { LIMITS } from "../lib/diagnostics/limits.ts";
import { format } from "../mod.ts";
import { assert } from "./support/assert.ts";
import { execute, testInFolder } from "./support/command.ts";
import { assertAsExpected } from "./support/expectations.ts";
import { filesIn, read, ROOT } from "./support/files.ts";

const PAGES = ["README.md", ...filesIn("docs", ".md")];
const PROMPT = "(rooplpp) ";

async function transcriptOf(block, cwd) {
  const shell = async (command, typed) => {
    const script = `rooplpp() { "$DENO" run -q -RW "$MAIN" "$@"; }; exec 2>&1; ${command}`;
    const env = { DENO: Deno.execPath(), MAIN: `${ROOT}main.ts` };
    return (await execute("sh", ["-c", script], { cwd, env, input: typed.join("\n") })).out;
  };
  let transcript = "";
  for (const section of block.split(/^\$ /m).slice(1)) {
    const [command, ...lines] = section.split("\n");
    const typed = lines.filter((line) => line.startsWith(PROMPT)).map((line) => line.slice(PROMPT.length));
    let printed = await shell(command, []);
    transcript += `$ ${command}\n${printed}`;
    // A piped debugger shows no prompt, so each answer is what one more command adds.
    for (const [index, line] of typed.entries()) {
      const longer = await shell(command, typed.slice(0, index + 1));
      transcript += `${PROMPT}${line}\n${longer.slice(printed.length)}`;
      printed = longer;
    }
  }
  return `${transcript.trimEnd()}\n`;
}

for (const page of PAGES) {
  testInFolder(page, {}, async ({ folder }) => {
    Deno.symlinkSync(`${ROOT}examples`, `${folder}/examples`);
    let fresh = "";
    for (const part of read(page).split(/(^```\w+\n[^]*?^```$)/m)) {
      const [, language, block] = /^```(\w+)\n([^]*)```$/.exec(part) ?? [];
      fresh += language === "console" ? `\`\`\`console\n${await transcriptOf(block, folder)}\`\`\`` : part;
      if (language !== "rplpp") continue;
      assert.equal(format(block).text, block);
      const name = /^\/\/ (\S+\.rplpp)\n/.exec(block)?.[1];
      if (name) Deno.writeTextFileSync(`${folder}/${name}`, block);
      else assertAsExpected(block);
    }
    if (Deno.env.get("UPDATE")) Deno.writeTextFileSync(ROOT + page, fresh);
    else assert.equal(fresh, read(page));
  });
}

Deno.test("links and the names of source files lead somewhere", () => {
  for (const page of PAGES) {
    for (const [, target] of read(page).matchAll(/\]\((?!https:)([^)]+)\)/g)) {
      const { pathname, hash } = new URL(target, `file:///${page}`);
      Deno.statSync(ROOT + pathname);
      if (!hash) continue;
      const anchors = read(pathname).match(/(?<=^#+ ).*/gm).map((heading) =>
        heading.toLowerCase().replaceAll(" ", "-")
      );
      assert.ok(anchors.includes(hash.slice(1)), `${page}: ${target}`);
    }
  }
  const sources = [...filesIn("lib", ".ts"), ...filesIn("tests", ".ts"), "mod.ts"];
  for (const [name] of read("docs/architecture.md").matchAll(/(?<=`)[\w/]+\.ts(?=`)/g)) {
    assert.ok(sources.some((path) => `/${path}`.endsWith(`/${name}`)), name);
  }
});

Deno.test("the language's page has every limit", () => {
  const rows = read("docs/language.md").split("## Limits")[1].matchAll(/^\|[^|]+\| +([\d,]+) \|/gm);
  assert.deepEqual([...rows].map(([, limit]) => limit), Object.values(LIMITS).map(grouped));
});
