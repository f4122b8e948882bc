import { expect, test } from "@playwright/test";
import { expectSameDocument, locationOf, open, textOf } from "./support";

const once = { maxRedirects: 0 };

test("a prefix chooses the locale of static and per-request pages, and the default needs none", async ({ request }) => {
  for (const [path, title] of [
    ["/about", "About en of 4"],
    ["/en/about", "About en of 4"],
    ["/fr/about", "About fr of 4"],
    ["/nl-nl/about", "About nl-NL of 4"],
    ["/fr/server", "Server fr en"],
  ]) {
    expect(await textOf(await request.get(path, once), "title"), path).toBe(title);
  }
  expect(await (await request.get("/fr")).text()).toContain('<html lang="fr"');
});

test("getStaticPaths lists each locale by itself", async ({ request }) => {
  for (const [path, status] of [["/posts/one", 200], ["/fr/posts/one", 200], ["/nl-NL/posts/twee", 200], ["/nl-NL/posts/one", 404], ["/posts/twee", 404]] as const) {
    expect((await request.get(path)).status(), path).toBe(status);
  }
});

test("the 404 page is in the URL's locale", async ({ request }) => {
  const response = await request.get("/fr/no/such/page");
  expect([response.status(), await textOf(response, "title")]).toEqual([404, "Missing fr"]);
});

test("only the home page redirects by Accept-Language, and the cookie beats the header", async ({ request }) => {
  const french = { "accept-language": "xx, fr;q=0.9, en;q=0.8" };
  const home = await request.get("/", { ...once, headers: french });
  expect([home.status(), locationOf(home)]).toEqual([307, "/fr"]);
  expect(locationOf(await request.get("/", { ...once, headers: { "accept-language": "nl" } }))).toBe("/nl-NL");
  expect((await request.get("/about", { ...once, headers: french })).status()).toBe(200);
  expect((await request.get("/", { ...once, headers: { ...french, cookie: "NEXT_LOCALE=en" } })).status()).toBe(200);
});

test("a domain has its own default locale, and sends visitors to the domain of theirs", async ({ request }) => {
  expect(await textOf(await request.get("/server", { headers: { host: "laden.example" } }), "title")).toBe("Server de de");
  const moved = await request.get("/", { ...once, headers: { host: "shop.example", "accept-language": "de" } });
  expect(moved.headers().location).toMatch(/^https:\/\/laden\.example\/?$/);
});

test("config rules cover every locale unless they spell one", async ({ request }) => {
  expect(locationOf(await request.get("/old", once))).toMatch(/^(https:\/\/shop\.example)?\/about$/);
  expect(locationOf(await request.get("/fr/old", once))).toBe("/fr/about");
  expect(locationOf(await request.get("/fr/seulement", once))).toBe("/nl-NL/about");
  expect((await request.get("/seulement", once)).status()).toBe(404);
  expect(await textOf(await request.get("/fr/alias"), "title")).toBe("Server fr en");
});

test("the proxy guards every locale, sees the path without it, and redirects within it", async ({ request }) => {
  expect(locationOf(await request.get("/fr/members/area", once))).toBe("/fr/about");
  expect(locationOf(await request.get("/members/area", once))).toBe("/about");
  expect((await request.get("/fr/members/area", { headers: { cookie: "member=1" } })).headers()["x-seen"]).toBe("fr /members/area");
});

test("links keep the locale, or change it, without reloading", async ({ page }) => {
  await open(page, "/fr");
  for (const [name, url, title] of [
    ["Post", "/fr/posts/one", "Post one fr"],
    ["Dutch", "/nl-NL/server", "Server nl-NL en"],
    ["About", "/nl-NL/about", "About nl-NL of 4"],
    ["Spelled", "/fr/about", "About fr of 4"],
  ]) {
    await expect(page.getByRole("link", { name })).toHaveAttribute("href", url);
    await page.getByRole("link", { name }).click();
    await expect(page.locator("#title")).toHaveText(title);
    await expect(page).toHaveURL(url);
  }
  await page.goBack();
  await expect(page.locator("#router")).toHaveText("nl-NL en /about");
  await expect(page.locator("html")).toHaveAttribute("lang", "nl-NL");
  await expectSameDocument(page);
});

test("router.push changes the locale of a dynamic route in place", async ({ page }) => {
  await open(page, "/posts/one");
  await page.getByRole("button", { name: "French" }).click();
  await expect(page.locator("#title")).toHaveText("Post one fr");
  await expect(page).toHaveURL("/fr/posts/one");
  await expectSameDocument(page);
});

test("a link into a guarded page ends where the proxy says", async ({ page }) => {
  await open(page, "/fr");
  await page.getByRole("link", { name: "Members" }).click();
  await expect(page).toHaveURL("/fr/about");
  await expect(page.locator("#title")).toHaveText("About fr of 4");
});

test("a link with `as` shows one page under another URL", async ({ page }) => {
  await open(page, "/about");
  await page.getByRole("link", { name: "Masked" }).click();
  await expect(page.locator("#title")).toHaveText("Home 7");
  await expect(page).toHaveURL("/photos/7");
});

test("public files and edge API routes need no locale", async ({ request }) => {
  expect(await (await request.get("/note.txt")).text()).toBe("A public note\n");
  expect(await (await request.get("/api/edge?name=Ada")).json()).toEqual({ name: "Ada" });
});
