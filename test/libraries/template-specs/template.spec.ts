import { expect, test } from "@playwright/test";

test("the first page shows, and nothing that it loads or runs fails", async ({ page }) => {
  const problems = [];
  page.on("pageerror", (error) => problems.push(error.message));
  page.on(
    "response",
    (reply) => reply.status() >= 400 && !reply.url().endsWith("/favicon.ico") && problems.push(reply.url()),
  );
  expect((await page.goto("/", { waitUntil: "networkidle" })).status()).toBe(200);
  await expect(page.locator("body")).toContainText(/to get started|hello world/i);
  const [images, fonts] = await page.evaluate(() => [
    Array.from(document.images, (image) => image.naturalWidth),
    Array.from(document.fonts, (font) => (font.family.includes("Fallback") ? "" : font.status)),
  ]);
  expect(images).not.toContain(0);
  expect(fonts).not.toContain("error");
  if (images.length > 0) expect(fonts).toContain("loaded");
  const padded = page.locator(".px-16");
  if ((await padded.count()) > 0) await expect(padded.first(), "Tailwind has run").toHaveCSS("padding-left", "64px");
  expect(problems).toEqual([]);
});
