import { expect, test } from "@playwright/test";

const press = (page, name) => page.getByRole("button", { name, exact: true }).click();

test.beforeEach(async ({ page }) => {
  await page.goto("/?page=3");
  await expect(page.locator("body")).toHaveAttribute("data-ready", "true");
});

test("nuqs changes the query with and without the server", async ({ page }) => {
  await press(page, "shallow");
  await expect(page).toHaveURL("/?page=4");
  await expect(page.getByRole("heading")).toHaveText("Page 3");
  await press(page, "deep");
  await expect(page.getByRole("heading")).toHaveText("Page 5");
  await expect(page.locator("#page")).toHaveText("5");
});

test("TanStack Query hydrates what the server prefetched, and refetches", async ({ page, request }) => {
  expect(await (await request.get("/")).text()).toContain(">prefetched</button>");
  await press(page, "prefetched");
  await expect(page.locator("#query")).toHaveText("fetched");
});

test("SWR renders its fallback on the server, and revalidates in the browser", async ({ page, request }) => {
  expect(await (await request.get("/")).text()).toContain(">fallback</p>");
  await expect(page.locator("#swr")).toHaveText("fetched");
});

test("next-safe-action validates, answers and redirects", async ({ page }) => {
  await press(page, "A");
  await expect(page.locator("#greeting")).toHaveText("Too short");
  await press(page, "Ada");
  await expect(page.locator("#greeting")).toHaveText("Hello Ada");
  await press(page, "leave");
  await expect(page.getByRole("heading")).toHaveText("Page 9");
});
