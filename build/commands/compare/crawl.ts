import { setTimeout as sleep } from "node:timers/promises";
import type { Browser } from "@playwright/test";
import { BuildError } from "../../messages/build-error.ts";
import { Frontier } from "./frontier.ts";
import { compareLines } from "./lines.ts";
import { ASPECTS, type Comparison, type Difference, type Observation, type PageResult } from "./observation.ts";
import { asDataUrl, comparePictures } from "./pictures.ts";
import { type Site, textOf } from "./site.ts";
import { Tab } from "./tab.ts";
import type { Tools } from "./tools.ts";

const LANES = 3;
/** So that a clock with seconds shows that it is one. */
const BETWEEN_LOADS_MS = 1100;
const MAX_SITEMAPS = 10;
const UNKNOWN_PATH = "/selvage-compare/no-such-page";
/** A proxy answers so for a site that is down. */
const DOWN = /^5(0[2-4]|[23]\d)$/;

export interface Plan {
  /** Where to start, with a slash at its end. */
  start: string;
  /** From the route table, if the app is at hand. */
  paths: string[];
  routeOf?(pathname: string): string | undefined;
  limit: number;
}

async function sitemapPaths(site: Site, start: string): Promise<string[]> {
  const [sitemaps, paths] = [new Set([`${start}sitemap.xml`]), [] as string[]];
  for (const sitemap of sitemaps) {
    const response = await site.request(sitemap);
    const text = await textOf(response);
    if (!response.ok || !/<(urlset|sitemapindex)\b/.test(text)) continue;
    paths.push(sitemap);
    for (const [, location = ""] of text.matchAll(/<loc>\s*(.*?)\s*<\/loc>/g)) {
      // A sitemap names production, wherever it is served.
      const url = URL.parse(location.replaceAll("&amp;", "&"), site.origin);
      if (!url) continue;
      if (!text.includes("<sitemapindex")) paths.push(url.pathname + url.search);
      else if (sitemaps.size < MAX_SITEMAPS) sitemaps.add(url.pathname + url.search);
    }
  }
  return paths;
}

async function differencesOf(tools: Tools, first: Observation, second: Observation, candidate: Observation) {
  const differences = ASPECTS.flatMap((kind): Difference[] => {
    const found = compareLines(first.lines[kind], second.lines[kind], candidate.lines[kind], kind === "text");
    return found ? [{ kind, ...found }] : [];
  });
  // Another page altogether differs in everything else too.
  const roots = differences.filter(({ kind }) => kind === "status" || kind === "redirects");
  if (roots.length > 0 || !first.view || !second.view || !candidate.view)
    return { differences: roots.length > 0 ? roots : differences };
  const look = await comparePictures(tools, [first.view, second.view, candidate.view]);
  if (look)
    differences.push({
      kind: "appearance",
      reference: [],
      candidate: [`${(look.share * 100).toFixed(2)}% of the pixels differ`],
    });
  return { differences, marked: look?.marked };
}

async function comparePage(tools: Tools, [reference, candidate]: [Tab, Tab], path: string, clicked: Set<string>) {
  const choose = (links: string[]) => links.find((link) => !clicked.has(link)) ?? links[0];
  const first = await reference.observe(path, choose);
  const loadedAt = Date.now();
  if (first.clicked) clicked.add(first.clicked);
  const again = (tab: Tab) => tab.observe(path, () => first.clicked);
  let own = await again(candidate);
  let found = await differencesOf(tools, first, first, own);
  if (found.differences.length > 0) {
    await sleep(Math.max(0, loadedAt + BETWEEN_LOADS_MS - Date.now()));
    const second = await again(reference);
    found = await differencesOf(tools, first, second, own);
    // A busy machine can catch a page before it has settled. What is real shows twice.
    if (found.differences.length > 0) {
      const kinds = found.differences.map(({ kind }) => kind);
      found = await differencesOf(tools, second, await again(reference), (own = await again(candidate)));
      found.differences = found.differences.filter(({ kind }) => kinds.includes(kind));
    }
  }
  const result: PageResult = { path, differences: found.differences };
  if (found.differences.length > 0 && first.view && own.view) {
    const [a, b, marked] = await Promise.all(
      [first.view.screenshot, own.view.screenshot, found.marked].map((it) => it && asDataUrl(tools, it)),
    );
    result.pictures = { reference: a!, candidate: b!, marked };
  }
  return { result, links: first.links, isPage: first.view !== undefined && first.lines.status[0] === "200" };
}

async function assertUp(site: Site, start: string): Promise<void> {
  const [status = ""] = (await site.read(start)).lines.status;
  if (DOWN.test(status))
    throw new BuildError(
      `${site.origin}${start} answers ${status}, so there is nothing to compare. Check that the site is up.`,
    );
}

export async function crawl(
  tools: Tools,
  browser: Browser,
  sites: [Site, Site],
  plan: Plan,
  progress: (done: number, known: number, page: PageResult) => void,
): Promise<Comparison> {
  for (const site of sites) await assertUp(site, plan.start);
  const frontier = new Frontier(plan.routeOf);
  const home = plan.start.replace(/(?<=.)\/$/, "");
  for (const path of [
    home,
    ...plan.paths,
    ...(await sitemapPaths(sites[0], plan.start)),
    plan.start + UNKNOWN_PATH.slice(1),
  ])
    frontier.add(path);

  const [pages, clicked] = [[] as PageResult[], new Set<string>()];
  let [started, hasSeenPage] = [0, false];
  async function lane(): Promise<void> {
    const tabs = (await Promise.all(sites.map((site) => Tab.open(browser, site)))) as [Tab, Tab];
    while (started < plan.limit && (frontier.size > 0 || pages.length < started)) {
      const path = frontier.take();
      if (path === undefined) {
        // Another lane may yet find links.
        await sleep(50);
        continue;
      }
      started++;
      const { result, links, isPage } = await comparePage(tools, tabs, path, clicked);
      for (const link of links) frontier.add(link);
      hasSeenPage ||= isPage;
      progress(pages.push(result), Math.min(plan.limit, started + frontier.size), result);
    }
  }
  await Promise.all(Array.from({ length: LANES }, lane)).finally(() => (started = Infinity));

  for (const site of sites) await assertUp(site, plan.start);
  if (!hasSeenPage)
    throw new BuildError(
      `${sites[0].origin} showed no page with status 200, so there is nothing to compare. Check the URL, and sign in with --cookie or --header.`,
    );
  pages.sort((a, b) => (a.path < b.path ? -1 : 1));
  return { reference: sites[0].origin, candidate: sites[1].origin, pages, unvisited: frontier.size };
}
