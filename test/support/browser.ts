import { chromium, type Page } from "@playwright/test";
import { atEnd } from "./app.ts";
import { CHROMIUM_FLAGS, findChromium } from "./chromium.js";

export async function launchBrowser() {
  return chromium.launch({ executablePath: await findChromium(), args: CHROMIUM_FLAGS });
}

/** Gives a function that opens a URL in a new tab, and waits until the App Router has hydrated it. */
export async function browserUntilEnd() {
  const browser = await launchBrowser();
  atEnd(() => browser.close());
  return async (url: string, before?: (page: Page) => unknown) => {
    const page = await browser.newPage();
    const errors: string[] = [];
    page.on("pageerror", (error) => errors.push(error.message));
    await before?.(page);
    await page.goto(url);
    await page.locator("next-route-announcer").waitFor({ state: "attached" });
    return { page, errors };
  };
}
