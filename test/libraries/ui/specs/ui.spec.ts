import { expect, test } from "@playwright/test";

test("MUI's styles are in the server's HTML", async ({ browser }) => {
  const page = await browser.newPage({ javaScriptEnabled: false });
  await page.goto("/");
  await expect(page.getByText("Themed")).toHaveCSS("background-color", "rgb(10, 20, 30)");
  await expect(page.locator("head style[data-emotion]").first()).toBeAttached();
  await page.close();
});

test("MUI and Radix hydrate without errors and respond", async ({ page }) => {
  const errors = [];
  page.on("pageerror", (error) => errors.push(error));
  await page.goto("/");
  await expect(async () => {
    await page.getByText("More").click();
    await expect(page.getByText("Details")).toBeVisible({ timeout: 2000 });
  }).toPass();
  await page.getByText("Open").click();
  await expect(page.getByRole("dialog", { name: "Inside" })).toBeVisible();
  await page.keyboard.press("Escape");
  await expect(page.getByRole("dialog")).toHaveCount(0);
  expect(errors).toEqual([]);
});
