// The manual's lines for Neovim, with the command that the README installs. `deno task test:neovim` runs this file.
import { delimiter, dirname } from "node:path";
import { assert } from "../support/assert.ts";
import { execute, testInFolder } from "../support/command.ts";
import { read, ROOT } from "../support/files.ts";

const COUNTER = `class Counter
    int count

    method add(int amount)
        count += amount
`;
const MAIN = `import "counter.rplpp"

class Program
    int total
    Counter counter

    method main()
        new Counter counter
        print("🙂 合計") totl += 1
        call counter::add(2)
`;
const files = {
  "init.lua": /^```lua\n([^]*?)^```/m.exec(read("docs/editors.md"))[1],
  "counter.rplpp": COUNTER,
  "main.rplpp": MAIN,
};

testInFolder("Neovim mends, completes, renames, formats and finds", files, async ({ folder, cli }) => {
  const PATH = [`${folder}/bin`, dirname(Deno.execPath()), Deno.env.get("PATH")].join(delimiter);
  const install = /^deno install.*/m.exec(read("README.md"))[0];
  assert.equal((await execute("sh", ["-c", install], { env: { DENO_INSTALL_ROOT: folder, PATH } })).status, 0);

  const session = `autocmd VimEnter * ++nested luafile ${ROOT}tests/editor/neovim.lua`;
  const { status, err } = await execute("nvim", ["--headless", "--clean", "-n", "-u", "init.lua", "-c", session], {
    cwd: folder,
    env: { PATH, XDG_CACHE_HOME: folder, DENO_DIR: `${folder}/deno` },
  });
  assert.equal(status, 0, err);
  assert.equal(Deno.readTextFileSync(`${folder}/counter.rplpp`), COUNTER.replace("add", "bump"));
  assert.equal(
    Deno.readTextFileSync(`${folder}/main.rplpp`),
    MAIN.replace(" totl", "\n        total").replace("add(2)", "bump(2)\n        call counter::bump(1)"),
  );
  assert.match((await cli("run main.rplpp")).out, /count.* 3/);
});
