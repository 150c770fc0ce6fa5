// A real VS Code with the packaged extension: code-server on loopback, in Chromium.
//
// On a busy machine anything may come late, and VS Code drops a request whose document has changed meanwhile. So no
// step counts on time: each waits for what it needs, and asks again where that does no harm.
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";
import { assert } from "../../../tests/support/assert.ts";
import { findChromium } from "../../../tests/support/chromium.ts";

const PATIENCE_MILLISECONDS = 180_000;
const here = (path) => fileURLToPath(new URL(path, import.meta.url));

const SETTINGS = {
  "chat.disableAIFeatures": true,
  "editor.accessibilitySupport": "off",
  "editor.cursorBlinking": "solid",
  "editor.minimap.enabled": false,
  "editor.stickyScroll.enabled": false,
  "extensions.autoCheckUpdates": false,
  "files.autoSave": "off",
  "git.enabled": false,
  "remote.autoForwardPorts": false,
  "workbench.enableExperiments": false,
  "workbench.quickOpen.closeOnFocusLost": false,
  "workbench.reduceMotion": "on",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.startupEditor": "none",
};

async function outputOf(command, args = [], env = {}) {
  const { success, stdout, stderr } = await new Deno.Command(command, { args, env }).output();
  const [out, errors] = [stdout, stderr].map((bytes) => new TextDecoder().decode(bytes).trim());
  assert.ok(success, `${command} failed:\n${out}\n${errors}`);
  return out;
}

/** Gives the address that the server has chosen, and goes on reading its log, lest it block. */
function addressOf(server) {
  return new Promise((resolve, reject) => {
    let log = "";
    const write = (text) => {
      const address = /listening on (http:\/\/127\.0\.0\.1:\d+\/)/.exec(log += text)?.[1];
      if (address) resolve(address);
    };
    const fail = () => reject(new Error(`code-server has not started:\n${log}`));
    Deno.unrefTimer(setTimeout(fail, PATIENCE_MILLISECONDS));
    for (const stream of [server.stdout, server.stderr]) {
      stream.pipeThrough(new TextDecoderStream()).pipeTo(new WritableStream({ write })).then(fail);
    }
  });
}

/** Opens a new folder with these files in a new VS Code, and the first of them in its editor. */
export async function withWorkbench(files, use) {
  await using cleanUp = new AsyncDisposableStack();
  const installed = await outputOf(here("install-code-server"));
  const home = Deno.makeTempDirSync({ prefix: "rooplpp-vscode-" });
  // The server's own children may still be writing their logs.
  cleanUp.defer(() => Deno.remove(home, { recursive: true }).catch(() => {}));
  const folder = `${home}/programs`;
  for (const path of [folder, `${home}/data/User`]) Deno.mkdirSync(path, { recursive: true });
  for (const [name, text] of Object.entries(files)) Deno.writeTextFileSync(`${folder}/${name}`, text);
  Deno.writeTextFileSync(`${home}/data/User/settings.json`, JSON.stringify(SETTINGS));

  const node = `${installed}/node/bin/node`;
  const env = { HOME: home, XDG_CONFIG_HOME: home, XDG_DATA_HOME: home, TMPDIR: home, EXTENSIONS_GALLERY: "{}" };
  const common = [
    `${installed}/node_modules/code-server/out/node/entry.js`,
    ...[`--user-data-dir=${home}/data`, `--extensions-dir=${home}/extensions`],
    ...["--disable-telemetry", "--disable-update-check"],
  ];
  await outputOf(node, [...common, `--install-extension=${here("../dist/rooplpp.vsix")}`], env);
  const args = [...common, "--bind-addr=127.0.0.1:0", "--auth=none", "--disable-workspace-trust", "--disable-proxy"];
  const server = new Deno.Command(node, { args, env, stdin: "null", stdout: "piped", stderr: "piped" }).spawn();
  cleanUp.use(server);
  const address = await addressOf(server);

  const browser = await chromium.launch({
    executablePath: findChromium(),
    args: ["--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
    timeout: PATIENCE_MILLISECONDS,
  });
  cleanUp.defer(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
  page.setDefaultTimeout(PATIENCE_MILLISECONDS);
  await page.goto(`${address}?folder=${folder}`, { waitUntil: "commit" });
  const user = new User(page, folder);
  try {
    await user.opens(Object.keys(files)[0]);
    await use(user);
  } catch (error) {
    await page.screenshot({ path: here("../dist/failure.png") });
    throw error;
  }
}

const EDITOR = ".editor-group-container.active";

class User {
  constructor(page, folder) {
    Object.assign(this, { page, folder });
  }

  /** The text of all matches from top to bottom, joined by `|`. Lists keep their rows in any order. */
  textOf(selector) {
    return this.page.locator(selector).evaluateAll((all) =>
      all.filter((element) => element.checkVisibility({ visibilityProperty: true }))
        .sort((a, b) => a.getBoundingClientRect().top - b.getBoundingClientRect().top)
        .map(({ textContent }) => textContent.replaceAll("\u00a0", " ")).join("|")
    );
  }

  /** Waits for a text. `ask` is what should bring it about, and is repeated at growing intervals until it has. */
  async sees(selector, expected, ask) {
    const deadline = Date.now() + PATIENCE_MILLISECONDS;
    for (let interval = 2000, nextAsking = 0;; await this.page.waitForTimeout(50)) {
      if (ask && Date.now() >= nextAsking) {
        await ask();
        nextAsking = Date.now() + (interval *= 1.5);
      }
      const text = await this.textOf(selector);
      if (typeof expected === "string" ? text.includes(expected) : expected.test(text)) return;
      assert.ok(Date.now() < deadline, `${selector} should show ${expected}, but shows "${text.slice(0, 2000)}"`);
    }
  }

  /** Waits for a text in the editor, where `|` ends a line. */
  reads(expected, ask) {
    return this.sees(`${EDITOR} .view-line`, expected, ask);
  }

  async presses(...keys) {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  async opens(name) {
    const row = this.page.locator(".explorer-folders-view .monaco-list-row", { hasText: name });
    await this.sees(`${EDITOR} .tab.active`, name, () => row.dblclick());
    await this.sees("#status\\.editor\\.mode", /ROOPL\+\+|PISA/);
  }

  /** Puts the cursor at the end of the line with a text, and then so many characters to the left. */
  async goesTo(text, back = 0) {
    const line = this.page.locator(`${EDITOR} .view-line`, { hasText: text });
    await this.presses("Escape");
    await line.click({ position: { x: 4, y: 4 } });
    await this.presses("End", ...Array(back).fill("ArrowLeft"));
  }

  /** Clicks one of the buttons above the editor. */
  clicks(label) {
    return this.page.locator(`${EDITOR} .editor-actions`).getByRole("button", { name: label, exact: true }).click();
  }

  /** Picks from the list at the top of the window. */
  chooses(label) {
    return this.page.locator(".quick-input-list .monaco-list-row", { hasText: label }).first().click();
  }

  /** Clicks one of the debugger's buttons. It is one event, as the bar may be drawn anew between two. */
  steps(icon) {
    return this.page.locator(`.debug-toolbar .codicon-debug-${icon}:not(.disabled):visible`).dispatchEvent("click");
  }

  seesField(name, value) {
    const rows = ".debug-variables .monaco-list-row";
    const closed = this.page.locator(`${rows}[aria-expanded=false]`, { hasText: "Fields" });
    const open = () => closed.evaluateAll((all) => all.forEach((row) => row.click()));
    return this.sees(rows, new RegExp(`\\|${name} =\\s*${value}\\b`), open);
  }

  /** Waits for a run's last words, and until another can start. */
  async seesEnd(expected) {
    await this.sees(".repl .monaco-list-row .value", expected);
    await this.page.waitForSelector(".debug-toolbar", { state: "hidden" });
  }

  /** Waits until the debugger stands at a line, which it shows in the stack's first row. */
  standsAt(method, line) {
    return this.sees(
      ".debug-call-stack .stack-frame",
      new RegExp(`^${RegExp.escape(method)}[^|]*\\D${line}:\\d+(\\||$)`),
    );
  }
}
