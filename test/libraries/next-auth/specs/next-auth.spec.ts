import { expect, test } from "@playwright/test";

test("next-auth guards a page, and signs in and out with credentials", async ({ page }) => {
  await page.goto("/private");
  await page.getByLabel("Password").fill("thread");
  await page.getByText("Sign in").click();
  await expect(page.getByRole("heading")).toHaveText("weaver");
  await expect(page.getByRole("status")).toHaveText("weaver");
  await page.getByText("Sign out").click();
  await expect(page).toHaveURL("/");
  await page.goto("/private");
  await expect(page.getByLabel("Password")).toBeVisible();
});
