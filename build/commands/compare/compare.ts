import { mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { BuildError } from "../../messages/build-error.ts";
import { printable } from "../../messages/text.ts";
import { OUTPUT_FOLDER } from "../../project/wrangler/required-config.ts";
import type { Flags } from "../table.ts";
import { crawl } from "./crawl.ts";
import type { Comparison } from "./observation.ts";
import { serveBoth, type Servers } from "./own-app.ts";
import { renderComparison } from "./report.ts";
import { type Access, Site } from "./site.ts";
import { causesOf, summaryOf } from "./summary.ts";
import { loadTools, type Tools } from "./tools.ts";

const DEFAULT_LIMIT = 100;
const DEFAULT_REPORT = `${OUTPUT_FOLDER}/compare.html`;
/** A browser makes no requests of its own. */
const QUIET_BROWSER = ["--disable-background-networking", "--disable-component-update", "--disable-quic", "--no-pings"];

function pairs(flag: string, values: Flags[string], separator: string, example: string): [string, string][] {
  const written = [values ?? []].flat().flatMap((it) => (separator === "=" ? String(it).split(/;\s*/) : String(it)));
  return written.filter(Boolean).map((text) => {
    const [, name, value] = new RegExp(`^\\s*([\\w!#$%&'*+.^|~-]+)\\s*${separator}\\s*([ -~]*)$`).exec(text) ?? [];
    // The value may be a secret, so it is not repeated.
    if (!name) throw new BuildError(`selvage compare: a --${flag} is not written as ${example}, in ASCII. Correct it.`);
    return [name, value!];
  });
}

function readAccess(flags: Flags): Access {
  const headers = pairs("header", flags.header, ":", '"Name: value"');
  const isCookie = ([name]: [string, string]) => name.toLowerCase() === "cookie";
  const cookies = [flags.cookie ?? [], headers.filter(isCookie).map(([, value]) => value)].flat() as string[];
  return {
    headers: headers.filter((header) => !isCookie(header)),
    cookies: pairs("cookie", cookies, "=", "name=value"),
    allowsOthers: Boolean(flags["other-origins"]),
  };
}

function givenSites(urls: string[]): Servers {
  if (urls.length !== 2)
    throw new BuildError("selvage compare: give the URLs of two sites, or none to compare the app in this folder.");
  const [reference, candidate] = urls.map((text) => {
    const url = URL.parse(text);
    if (url && /^https?:$/.test(url.protocol) && !url.username) return url;
    throw new BuildError(
      `selvage compare: "${text.replace(/\/\/.*@/, "//…@")}" is no plain web address. Give one such as https://example.com, and sign in with --header.`,
    );
  }) as [URL, URL];
  const [start, other] = [reference, candidate].map(({ pathname }) => pathname.replace(/\/?$/, "/")) as [
    string,
    string,
  ];
  if (start !== other)
    throw new BuildError(`selvage compare: the sites start at ${start} and at ${other}. Give both the same path.`);
  return { origins: [reference.origin, candidate.origin], plan: { start, paths: [] }, stop: async () => {} };
}

async function run(tools: Tools, { origins, plan }: Servers, access: Access, limit: number): Promise<Comparison> {
  const hosts = origins.map((origin) => `EXCLUDE ${new URL(origin).hostname.replace(/[[\]]/g, "")}`);
  const args = [
    ...QUIET_BROWSER,
    // Without a graphics card, Chromium emulates one, which is slower than drawing directly.
    "--disable-gpu",
    "--disable-software-rasterizer",
    ...(access.allowsOthers ? [] : [`--host-resolver-rules=MAP * ~NOTFOUND, ${hosts.join(", ")}`]),
  ];
  const browser = await tools.chromium.launch({ executablePath: tools.browserPath, args }).catch((error: Error) => {
    throw new BuildError(
      `No browser could be started (${error.message.split("\n")[0]}). Install Chromium or Chrome, or set CHROMIUM_PATH.`,
    );
  });
  try {
    const sites = origins.map((origin) => new Site(origin, origins, access)) as [Site, Site];
    return await crawl(tools, browser, sites, { ...plan, limit }, (done, known, { path, differences }) =>
      console.error(printable(`${done}/${known} ${path}${differences.length > 0 ? " differs" : ""}`)),
    );
  } catch (error) {
    if (error instanceof BuildError) throw error;
    throw new BuildError(
      `The browser could not go on: ${(error as Error).message.split("\n")[0]}. Check that both sites are up.`,
    );
  } finally {
    await browser.close();
  }
}

/** Says whether the two sites are alike. */
export async function compare(urls: string[], flags: Flags): Promise<boolean> {
  const root = process.cwd();
  const limit = Number(flags.limit ?? DEFAULT_LIMIT);
  if (!Number.isInteger(limit) || limit < 1)
    throw new BuildError(`--limit ${flags.limit}: this is no number of pages. Give 1 or more.`);
  const access = readAccess(flags);
  const given = urls.length > 0 ? givenSites(urls) : undefined;
  const tools = await loadTools(root);
  // What the app's config prints must not end up among the JSON.
  const print = console.log;
  console.log = console.error;
  const servers = given ?? (await serveBoth(root, console.error));
  const comparison = await run(tools, servers, access, limit).finally(servers.stop);

  const report = String(flags.report ?? DEFAULT_REPORT);
  mkdirSync(dirname(report), { recursive: true });
  writeFileSync(report, renderComparison(comparison));
  const pages = comparison.pages.map(({ path, differences }) => ({ path, differences }));
  const causes = causesOf(comparison);
  print(
    flags.json
      ? JSON.stringify({ ...comparison, pages, causes, report }, undefined, 2)
      : `${summaryOf(comparison)}\nThe report is ${report}`,
  );
  return causes.length === 0;
}
