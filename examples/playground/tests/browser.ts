// Serves the built site under a sub-path, as it is deployed, and opens it in Chromium.
import assert from "node:assert/strict";
import { type Browser, chromium, type Page } from "playwright-core";
import { findChromium } from "../../../tests/support/chromium.ts";
import { respond } from "../tools/serve.ts";

const PATIENCE_MILLISECONDS = 30_000;

export interface Visit {
  fragment?: string;
  /** What the page says once it has loaded. */
  status?: string;
  width?: number;
  colorScheme?: "light" | "dark";
}

export class Site {
  #complaints: string[] = [];

  static async start(): Promise<Site> {
    const browser = await chromium.launch({
      executablePath: findChromium(),
      args: ["--disable-gpu", "--disable-quic"],
    });
    const server = Deno.serve(
      { hostname: "127.0.0.1", port: 0, onListen: () => {} },
      (request) =>
        new URL(request.url).pathname.startsWith("/sub/") ? respond(request) : new Response(null, { status: 404 }),
    );
    return new Site(browser, server, await browser.newPage());
  }

  /** All visits share one tab, because opening another takes longer than most tests. */
  private constructor(private browser: Browser, private server: Deno.HttpServer<Deno.NetAddr>, private page: Page) {
    page.setDefaultTimeout(PATIENCE_MILLISECONDS);
    page.on("pageerror", (error) => this.#complaints.push(String(error)));
    page.on("console", (message) => message.type() === "error" && this.#complaints.push(message.text()));
    page.on("request", (request) => {
      if (/^http/.test(request.url()) && !request.url().startsWith(this.#url)) this.#complaints.push(request.url());
    });
  }

  get #url(): string {
    return `http://127.0.0.1:${this.server.addr.port}/sub/`;
  }

  /** A first visit. It fails if the page logs an error or asks for anything that is not its own. */
  async visit(
    use: (user: User) => Promise<void>,
    { fragment = "", status = "At the start", width = 1440, colorScheme = "light" }: Visit = {},
  ): Promise<void> {
    const { page } = this;
    const user = new User(page);
    await page.setViewportSize({ width, height: 860 });
    await page.emulateMedia({ colorScheme, reducedMotion: "reduce" });
    await page.goto(this.#url + fragment);
    try {
      await user.sees("#status", status);
      await use(user);
      assert.deepEqual(this.#complaints, []);
    } finally {
      this.#complaints = [];
      await page.evaluate(() => localStorage.clear());
      await page.goto("about:blank");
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

  /** Tries until it works. */
  async until(attempt: () => Promise<boolean>, complaint: string): Promise<void> {
    const deadline = Date.now() + PATIENCE_MILLISECONDS;
    while (!await attempt()) assert.ok(Date.now() < deadline, complaint);
  }

  /** Picks a button of the File menu. */
  async picks(selector: string): Promise<void> {
    await this.page.click("#file");
    await this.page.click(selector);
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

/** Gives a `test` whose cases share one browser, each starting with empty storage. */
export function browserTests(): (name: string, ...visit: Parameters<Site["visit"]>) => void {
  let site: Site;
  Deno.test.beforeAll(async () => {
    site = await Site.start();
  });
  Deno.test.afterAll(() => site.close());
  return (name, ...visit) =>
    Deno.test({ name, sanitizeOps: false, sanitizeResources: false }, () => site.visit(...visit));
}
