import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import type { Browser, CDPSession, Page, Request } from "@playwright/test";
import type { Box, Observation } from "./observation.ts";
import type { Site } from "./site.ts";

const VIEWPORT = { width: 1280, height: 800 };
const MAX_HEIGHT = 4000;
const QUIET_MS = 120;
const SETTLE_MS = 8000;
const NAVIGATION_MS = 10_000;
const IN_PAGE = readFileSync(new URL("in-page.js", import.meta.url), "utf8");
/** Requests that a router makes for itself, ahead of a click. Their failure shows in the navigation. */
const OF_ROUTER = /[?&]_rsc\b|\/_next\/data\//;
/** Browsers log these beside the request that failed, or that we refused. */
const OF_REQUEST = /^Failed to (load resource|fetch RSC)|^WebSocket connection/;

interface Seen {
  metadata: string[];
  text: string;
  texts: [string, Box][];
  height: number;
  links: { href: string; isPlain: boolean }[];
}

/** Versions of Next.js disagree on whether a 404 links the favicon, and on which title their own 404 page ends up with. */
function metadataOfMissingPage({ metadata, text }: Seen): string[] {
  const isBuiltIn = text.includes("This page could not be found.");
  return metadata.filter(
    (line) => !/^link icon: .*\/favicon\.ico/.test(line) && !(isBuiltIn && line.startsWith("title: ")),
  );
}

/** A browser tab on one site. It lets through only requests that read, and starts each page without stored state. */
export class Tab {
  readonly site: Site;
  readonly #page: Page;
  readonly #session: CDPSession;
  readonly #pending = new Set<Request>();
  #lastActivity = 0;
  #errors: string[] = [];
  #failures: string[] = [];

  static async open(browser: Browser, site: Site): Promise<Tab> {
    const context = await browser.newContext({
      viewport: VIEWPORT,
      locale: "en-US",
      reducedMotion: "reduce",
      serviceWorkers: "block",
      acceptDownloads: false,
    });
    const page = await context.newPage();
    context.on("page", (popup) => void popup.close().catch(() => {}));
    await context.routeWebSocket(
      () => true,
      (socket) => socket.close(),
    );
    const tab = new Tab(site, page, await context.newCDPSession(page));
    // Unlike Playwright's own routing, this is asked again at each redirect.
    await tab.#session.send("Fetch.enable");
    return tab;
  }

  private constructor(site: Site, page: Page, session: CDPSession) {
    this.site = site;
    this.#page = page;
    this.#session = session;
    session.on("Fetch.requestPaused", ({ requestId, request: { url, method, headers } }) => {
      const isOwn = site.pathOf(url) !== undefined;
      const added = Object.entries({ ...headers, ...Object.fromEntries(isOwn ? site.access.headers : []) });
      const answer =
        (isOwn || site.access.allowsOthers) && ["GET", "HEAD"].includes(method)
          ? session.send("Fetch.continueRequest", {
              requestId,
              headers: added.map(([name, value]) => ({ name, value })),
            })
          : session.send("Fetch.failRequest", { requestId, errorReason: "BlockedByClient" });
      // The page may have given the request up.
      answer.catch(() => {});
    });
    const end = (request: Request) => this.#pending.delete(request) && (this.#lastActivity = Date.now());
    const fail = (request: Request, cause: string | number) =>
      OF_ROUTER.test(request.url()) ||
      request.url().endsWith("/favicon.ico") ||
      this.#failures.push(`${cause} ${request.url()}`);
    page.on(
      "request",
      (request) =>
        void (OF_ROUTER.test(request.url()) || request.resourceType() === "eventsource" || this.#pending.add(request)),
    );
    page.on("requestfinished", end);
    page.on("requestfailed", (request) => {
      const cause = request.failure()?.errorText ?? "";
      if (end(request) && !/ABORTED|BLOCKED_BY_CLIENT/.test(cause)) fail(request, cause);
    });
    page.on(
      "response",
      (response) =>
        void (
          response.status() >= 400 &&
          !response.request().isNavigationRequest() &&
          // Hosts give a server's failure different numbers.
          fail(response.request(), response.status() >= 500 ? "5xx" : response.status())
        ),
    );
    page.on("console", (message) => void (message.type() === "error" && this.#errors.push(message.text())));
    page.on("pageerror", (error) => void this.#errors.push(error.message));
    page.on("dialog", (dialog) => void dialog.dismiss());
  }

  /** Waits until nothing loads and the page has stopped changing, or until it is plain that it never will. */
  async #settle(): Promise<Seen> {
    let last = "";
    for (const deadline = Date.now() + SETTLE_MS, start = Date.now(); ; await sleep(QUIET_MS / 2)) {
      const isLate = Date.now() > deadline;
      if (!isLate && (this.#pending.size > 0 || Date.now() - this.#lastActivity < QUIET_MS)) continue;
      const idle =
        "new Promise((done) => document.fonts.ready.then(() => requestIdleCallback(done, { timeout: 500 })))";
      // A script may be sending the page elsewhere.
      const seen = await this.#page
        .evaluate<Seen>(`${idle}.then(() => ${IN_PAGE.replace(/^\/\/.*\n|;\s*$/g, "")})`)
        .catch((error) => {
          if (isLate) throw error;
        });
      const state = JSON.stringify(seen?.texts.map(([, box]) => box));
      if (seen && (isLate || (this.#pending.size === 0 && (state === last || Date.now() - start > SETTLE_MS / 4))))
        return seen;
      last = state;
    }
  }

  /** Clicks a link to `path`, and says whether the document outlived that. */
  async #follow(path: string): Promise<string> {
    const from = this.#page.url();
    const find = `[...document.links].find((link) => link.href.split("#")[0] === ${JSON.stringify(this.site.origin + path)} && link.checkVisibility() && link.target !== "_blank")`;
    if (!(await this.#page.evaluate(`Boolean(globalThis.selvageMark = ${find})`))) return "is not there";
    await this.#page.evaluate("selvageMark.click()").catch(() => {});
    const hasLeft = await this.#page
      .waitForURL((url) => url.href !== from, { waitUntil: "commit", timeout: NAVIGATION_MS })
      .then(
        () => true,
        () => this.#page.url() !== from,
      );
    if (!hasLeft) return "leads nowhere";
    return (await this.#page.evaluate("Boolean(globalThis.selvageMark)").catch(() => false))
      ? "is a soft navigation"
      : "loads a new document";
  }

  /** `choose` picks the link to click among those that a visitor could. */
  async observe(path: string, choose: (links: string[]) => string | undefined): Promise<Observation> {
    const { site } = this;
    const { lines, isPage } = await site.read(path);
    const blank = { ...lines, metadata: [], console: [], requests: [], navigation: [] };
    if (!isPage) return { lines: blank, links: [] };

    const page = this.#page;
    await this.#session.send("Storage.clearDataForOrigin", {
      origin: site.origin,
      storageTypes: "cookies,local_storage,indexeddb",
    });
    await page.evaluate("sessionStorage.clear()").catch(() => {});
    await page.context().addCookies(site.access.cookies.map(([name, value]) => ({ name, value, url: site.origin })));
    await page.goto(site.origin + path, { waitUntil: "commit", timeout: 60_000 });
    [this.#errors, this.#failures] = [[], []];
    for (const request of this.#pending) if (!request.isNavigationRequest()) this.#pending.delete(request);
    await page.waitForLoadState("load", { timeout: SETTLE_MS }).catch(() => {});
    const seen = await this.#settle();
    const clip = {
      x: 0,
      y: 0,
      width: VIEWPORT.width,
      height: Math.min(Math.max(seen.height, VIEWPORT.height), MAX_HEIGHT),
    };
    const screenshot = await page.screenshot({ fullPage: true, clip, animations: "disabled", caret: "hide" });

    const here = site.pathOf(page.url());
    const neutral = (texts: string[]) => [...new Set(texts.map(site.neutral))];
    const errors = this.#errors
      .filter((it) => !OF_REQUEST.test(it))
      .map((it) => it.split("\n")[0]!.replace(/(React error #\d+).*/, "$1"));
    const observed = {
      ...blank,
      redirects:
        here === path || lines.redirects.length > 0
          ? lines.redirects
          : [`in the browser to ${site.neutral(here ?? page.url())}`],
      metadata: neutral(lines.status[0] === "404" ? metadataOfMissingPage(seen) : seen.metadata),
      text: site
        .neutral(seen.text)
        .split("\n")
        .map((line) => line.trim().replace(/\s+/g, " "))
        .filter(Boolean),
      console: neutral(errors),
      requests: neutral(this.#failures),
    };
    const linksOf = (links: Seen["links"]) => [...new Set(links.flatMap(({ href }) => site.pathOf(href) ?? []))];
    const clicked = choose(
      linksOf(seen.links.filter(({ isPlain }) => isPlain)).filter(
        (link) => link !== here && !/\.\w{2,5}(\?|$)/.test(link),
      ),
    );
    const navigation = clicked ? [`the link to ${clicked} ${await this.#follow(clicked)}`] : [];
    return {
      lines: { ...observed, navigation },
      view: { screenshot, texts: seen.texts },
      links: linksOf(seen.links),
      clicked,
    };
  }
}
