import { type APIResponse, expect, type Page } from "@playwright/test";

/** Loads a page, waits for hydration and marks the document for `expectSameDocument`. */
export async function open(page: Page, path: string) {
  await page.goto(path);
  await expect(page.locator("html")).toHaveAttribute("data-hydrated", "true", { timeout: 10_000 });
  await page.evaluate(() => Object.assign(window, { marked: true }));
}

export async function expectSameDocument(page: Page) {
  expect(await page.evaluate(() => "marked" in window), "the document was not reloaded").toBe(true);
}

/** The text of the element with this id in a server-rendered document. */
export async function textOf(response: APIResponse, id: string) {
  const text = (await response.text()).match(new RegExp(` id="${id}">([^<]*)<`))?.[1];
  return text?.replaceAll("&quot;", '"').replaceAll("&amp;", "&");
}

/** Where a redirect points: path and query within the app, the full URL outside it. */
export function locationOf(response: APIResponse) {
  const from = new URL(response.url());
  const to = new URL(response.headers().location, from);
  return to.origin === from.origin ? to.href.slice(to.origin.length) : to.href;
}
