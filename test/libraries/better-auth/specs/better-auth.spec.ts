import { expect, test } from "@playwright/test";

test("better-auth signs up, out and in, with its accounts in D1 through Drizzle", async ({ page }) => {
  await page.goto("/");
  await expect(page.getByRole("status")).toHaveText("0");
  for (const [button, name] of [
    ["Sign up", "weaver"],
    ["Sign out", "nobody"],
    ["Sign in", "weaver"],
  ]) {
    await page.getByText(button).click();
    await expect(page.getByRole("heading")).toHaveText(name, { timeout: 15_000 });
  }
  await expect(page.getByRole("status")).toHaveText("1");
});
