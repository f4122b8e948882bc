import { expect, test } from "@playwright/test";

test.use({ locale: "de" });

test("next-intl detects the locale, translates on both sides and follows localised paths", async ({ page }) => {
  await page.goto("/");
  await expect(page).toHaveURL("/de");
  await expect(page.getByRole("heading")).toHaveText("Hallo");
  await page.getByRole("button", { name: "1 Klick" }).click();
  await expect(page.getByRole("button")).toHaveText("2 Klicks");
  await page.getByText("more").click();
  await expect(page.getByRole("heading")).toHaveText("Über uns");
  await expect(page).toHaveURL("/de/ueber");
  await page.goBack();
  await page.getByText("English").click();
  await expect(page.getByRole("heading")).toHaveText("Hello");
  await page.goto("/");
  await expect(page).toHaveURL("/en");
});
