import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import type { BrowserType } from "@playwright/test";
import { BuildError } from "../../messages/build-error.ts";
import { loadSharp, type Sharp } from "../../project/dependencies/load-sharp.ts";
import { packageFile } from "../../project/package-files.ts";
import { packageManagerOf } from "../../project/dependencies/package-manager.ts";
import { findPackage } from "../../project/dependencies/packages.ts";

/** Few users need the first two, so selvage does not install them. */
export interface Tools {
  chromium: BrowserType;
  pixelmatch: typeof import("pixelmatch").default;
  sharp: Sharp;
  /** Undefined leaves it to Playwright, which may have downloaded one. */
  browserPath: string | undefined;
}

const PLAYWRIGHT = ["playwright-core", "playwright", "@playwright/test"];
const BROWSERS = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "microsoft-edge"];
const INSTALLED = [
  "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
  "/Applications/Chromium.app/Contents/MacOS/Chromium",
  "C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe",
  "C:\\Program Files (x86)\\Microsoft\\Edge\\Application\\msedge.exe",
];

async function load<Exports>(names: string[], root: string): Promise<Exports | undefined> {
  for (const from of [root, packageFile("")]) {
    const name = names.find((candidate) => findPackage(candidate, from));
    if (name)
      return import(pathToFileURL(createRequire(join(from, "package.json")).resolve(name)).href).then(
        (it) => it.default,
      );
  }
  return undefined;
}

function findBrowser(): string | undefined {
  const { CHROMIUM_PATH: chosen, PATH = "" } = process.env;
  if (chosen && !existsSync(chosen))
    throw new BuildError(`CHROMIUM_PATH names ${chosen}, which does not exist. Correct it.`);
  const onPath = PATH.split(delimiter).flatMap((folder) => BROWSERS.map((name) => join(folder, name)));
  return chosen || [...onPath, ...INSTALLED].find(existsSync);
}

export async function loadTools(root: string): Promise<Tools> {
  const playwright = await load<{ chromium: BrowserType }>(PLAYWRIGHT, root);
  const pixelmatch = await load<Tools["pixelmatch"]>(["pixelmatch"], root);
  if (playwright && pixelmatch)
    return { chromium: playwright.chromium, pixelmatch, sharp: loadSharp(), browserPath: findBrowser() };
  const missing = [!playwright && "playwright-core", !pixelmatch && "pixelmatch"].filter(Boolean).join(" ");
  throw new BuildError(
    `selvage compare needs packages that are not installed. Run \`${packageManagerOf(root).addDev} ${missing}\`.`,
  );
}
