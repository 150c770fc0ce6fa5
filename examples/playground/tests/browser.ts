// Serves the built site under a sub-path, as it is deployed, and opens it in Chromium.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, type BrowserContextOptions, chromium, type Page } from "playwright-core";
import { respond } from "../tools/serve.ts";

const PATIENCE_MILLISECONDS = 30_000;

function findChromium(): string {
  const folders = Deno.env.get("PATH")?.split(delimiter) ?? [];
  const found = Deno.env.get("CHROMIUM") ??
    ["chromium", "chromium-browser", "google-chrome"]
      .flatMap((name) => folders.map((folder) => join(folder, name))).find((path) => existsSync(path));
  if (!found) throw new Error("These tests need Chromium: put it on PATH, or name it in the variable CHROMIUM.");
  return found;
}

export class Site {
  static async start(): Promise<Site> {
    const browser = await chromium.launch({
      executablePath: findChromium(),
      args: ["--disable-gpu", "--disable-quic"],
    });
    return new Site(
      browser,
      Deno.serve({ hostname: "127.0.0.1", port: 0, onListen: () => {} }, (request) => {
        return new URL(request.url).pathname.startsWith("/sub/")
          ? respond(request)
          : new Response(null, { status: 404 });
      }),
    );
  }

  private constructor(private browser: Browser, private server: Deno.HttpServer<Deno.NetAddr>) {}

  get url(): string {
    return `http://127.0.0.1:${this.server.addr.port}/sub/`;
  }

  /** A first visit. It fails if the page logs an error or asks for anything that is not its own. */
  async visit(use: (user: User) => Promise<void>, fragment = "", options: BrowserContextOptions = {}): Promise<void> {
    const context = await this.browser.newContext({ viewport: { width: 1440, height: 860 }, ...options });
    context.setDefaultTimeout(PATIENCE_MILLISECONDS);
    const complaints: string[] = [];
    context.on("weberror", (error) => complaints.push(String(error.error())));
    context.on("console", (message) => message.type() === "error" && complaints.push(message.text()));
    context.on(
      "request",
      (request) =>
        /^(data|blob):/.test(request.url()) || request.url().startsWith(this.url) || complaints.push(request.url()),
    );
    try {
      const user = new User(await context.newPage());
      await user.page.goto(this.url + fragment);
      await user.sees("#status", "At the start");
      await use(user);
      assert.deepEqual(complaints, []);
    } finally {
      await context.close();
    }
  }

  async close(): Promise<void> {
    await this.browser.close();
    await this.server.shutdown();
  }
}

export class User {
  constructor(readonly page: Page) {}

  /** Waits until the text of all matches, joined by `|`, is as expected. */
  async sees(selector: string, expected: string | RegExp): Promise<void> {
    const deadline = Date.now() + PATIENCE_MILLISECONDS;
    while (true) {
      const text = (await this.page.locator(selector).allTextContents()).join("|");
      if (typeof expected === "string" ? text === expected : expected.test(text)) return;
      assert.ok(Date.now() < deadline, `${selector} should show ${expected}, but shows "${text.slice(0, 500)}"`);
      await this.page.waitForTimeout(20);
    }
  }

  async writes(source: string): Promise<void> {
    await this.page.focus("#program .cm-content");
    await this.page.keyboard.press("ControlOrMeta+A");
    await this.page.keyboard.insertText(source);
    await this.sees("#menu :checked", /edited/);
  }

  /** Presses a key, and waits for the status that it should lead to. */
  async presses(key: string, status: string | RegExp): Promise<void> {
    await this.page.keyboard.press(key);
    await this.sees("#status", status);
  }

  async clicks(selector: string, status: string | RegExp): Promise<void> {
    await this.page.click(selector);
    await this.sees("#status", status);
  }

  startsWith(field: string, value: number | string): Promise<void> {
    return this.page.getByLabel(field, { exact: true }).fill(String(value));
  }

  /** Takes the slider to a share of its length with the mouse. */
  async slidesTo(share: number): Promise<void> {
    await this.sees("#steps", /of [1-9][\d,]*$/);
    const { x, y, width, height } = (await this.page.locator("#slider").boundingBox())!;
    await this.page.mouse.click(x + 1 + share * (width - 2), y + height / 2);
  }
}

/** Gives a `test` whose cases share one browser, each with storage of its own. */
export function browserTests(): (name: string, ...visit: Parameters<Site["visit"]>) => void {
  let site: Site;
  Deno.test.beforeAll(async () => {
    site = await Site.start();
  });
  Deno.test.afterAll(() => site.close());
  return (name, ...visit) =>
    Deno.test({ name, sanitizeOps: false, sanitizeResources: false }, () => site.visit(...visit));
}
