import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect as see } from "@playwright/test";
import { expect, test } from "vitest";
import { atEnd, checkout, selvage, writeApp } from "../support/app.ts";
import { launchBrowser } from "../support/browser.ts";
import { serveBuilt } from "../support/server.ts";

const root = writeApp({});
cpSync(join(checkout, "example"), root, { recursive: true, filter: (path) => !path.includes(".selvage") });
writeFileSync(
  join(root, "wrangler.jsonc"),
  '{ "name": "site", "d1_databases": [{ "binding": "DB", "database_name": "site" }] }',
);
await selvage(root, ["init"]);
const { code, output } = await selvage(root, ["build"]);
if (code !== 0) throw new Error(output);
const app = await serveBuilt(root);
const { DB } = await app.harness.getWorker().getEnv();
await DB.prepare(readFileSync(join(root, "migrations/0001_guestbook.sql"), "utf8")).run();

const browser = await launchBrowser();
atEnd(() => browser.close());

async function open(path) {
  const page = await browser.newPage({ baseURL: app.origin });
  await page.goto(path);
  await page.locator("next-route-announcer").waitFor({ state: "attached" });
  return page;
}

test("a weave opens in a modal, which Escape closes, and a reload shows its page", async () => {
  const page = await open("/gallery");
  await page.getByRole("heading", { name: "Satin" }).click();
  await see(page.getByRole("dialog")).toContainText("Long floats");
  // The modal and the gallery behind it come from two renders, and each calls useId.
  expect(new Set(await page.locator("pattern").evaluateAll((all) => all.map(({ id }) => id))).size).toBe(7);
  await see(page).toHaveTitle("Satin · The Weaving Room");
  await page.keyboard.press("Escape");
  await see(page).toHaveURL("/gallery");
  await page.goForward();
  await see(page.getByRole("dialog")).toBeVisible();
  await page.reload();
  await see(page.getByRole("main")).toContainText("Long floats");
  await see(page.getByRole("dialog")).toHaveCount(0);
});

test("a note goes into D1, and the cached guestbook shows it", async () => {
  const page = await open("/guestbook");
  await expect.poll(async () => (await app.fetch("/guestbook")).headers.get("x-nextjs-cache")).toBe("HIT");
  await page.getByLabel("Your note").fill("Warp's <b>fine</b>");
  await page.getByRole("button", { name: "Sign" }).click();
  await see(page.getByRole("listitem")).toContainText("Warp's <b>fine</b>");
  await expect.poll(() => app.text("/guestbook")).toContain("&lt;b&gt;fine");
});

test("the proxy keeps the studio for visitors who gave a name", async () => {
  const page = await open("/");
  await page.getByRole("navigation").getByText("Studio").click();
  await see(page).toHaveURL("/sign-in");
  await page.getByLabel("Your name").fill("Weaver");
  await page.getByRole("button", { name: "Enter" }).click();
  await see(page.getByRole("heading")).toHaveText("Welcome, Weaver");
  await page.getByRole("button", { name: "Leave" }).click();
  await see(page).toHaveURL("/");
  expect((await app.fetch("/studio")).status).toBe(307);
});
