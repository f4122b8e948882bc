import { existsSync, readdirSync, symlinkSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT_LAYOUT, selvage, writeApp } from "../../support/app.ts";
import { serveApp } from "../../support/server.ts";

const film = Buffer.from(Array.from({ length: 300_000 }, (_, index) => index % 251));
const open = Object.fromEntries(Array.from({ length: 150 }, (_, index) => [`public/open-${index}/a.txt`, `${index}`]));
const app = await serveApp({
  ...ROOT_LAYOUT,
  ...open,
  "app/page.tsx": `export default () => "Home";`,
  "next.config.js": `module.exports = { basePath: "/shop", assetPrefix: "/cdn" };`,
  "public/film.mp4": film,
  "public/[a] 100%#?.txt": "Odd",
  "public/gated/a.txt": "Gated",
  "public/_headers": "/shop/open-0/*\n  x-own: yes\n",
  "proxy.ts": `
    import { NextResponse } from "next/server";
    export const config = { matcher: "/gated/:path*" };
    export default function (request) {
      const response = NextResponse.next({ status: Number(request.nextUrl.searchParams.get("status") ?? 200) });
      response.cookies.set("a", "1");
      response.headers.append("set-cookie", "b=2");
      response.cookies.set("c", "3");
      return response;
    }`,
});
const assets = join(app.root, ".selvage/assets");

test("files that no rule can touch lie at their own URL, however many they are", async () => {
  for (const path of Object.keys(open))
    expect(existsSync(join(assets, path.replace("public", "shop"))), path).toBe(true);
  expect(await app.text("/shop/open-149/a.txt")).toBe("149");
  expect((await app.fetch("/open-149/a.txt")).status).toBe(404);
  expect((await app.fetch("/shop/open-0/a.txt")).headers.get("x-own")).toBe("yes");
});

test("a guarded file cannot be had from where it lies", async () => {
  const path = readdirSync(assets, { recursive: true }).find((name) => name.endsWith("gated/a.txt"));
  expect(path).toMatch(/^_selvage\//);
  for (const spelling of [`/${path}`, `//${path}`, `/%5F${path.slice(1)}`, `/shop/${path}`]) {
    expect(await app.text(spelling), spelling).not.toBe("Gated");
  }
});

test("every cookie of the proxy is kept, and a 304 stays a 304", async () => {
  const response = await app.fetch("/shop/gated/a.txt");
  expect(response.headers.getSetCookie()).toEqual(["a=1; Path=/", "b=2", "c=3; Path=/"]);
  const again = await app.fetch("/shop/gated/a.txt", {
    headers: { "if-none-match": `"x", ${response.headers.get("etag")}` },
  });
  expect([again.status, again.headers.getSetCookie().length]).toEqual([304, 3]);
});

test("the proxy's status applies only to a file that exists", async () => {
  const found = await app.fetch("/shop/gated/a.txt?status=403");
  expect([found.status, await found.text()]).toEqual([403, "Gated"]);
  expect((await app.fetch("/shop/gated/b.txt?status=403")).status).toBe(404);
  expect((await app.fetch("/shop/gated/a.txt", { method: "PUT" })).status).toBe(405);
});

test("media answers ranges with 206 and 416", async () => {
  const part = await app.fetch("/shop/film.mp4", { headers: { range: "bytes=100000-200000" } });
  expect([part.status, part.headers.get("content-range")]).toEqual([206, "bytes 100000-200000/300000"]);
  expect(Buffer.from(await part.arrayBuffer()).equals(film.subarray(100_000, 200_001))).toBe(true);
  const beyond = await app.fetch("/shop/film.mp4", { headers: { range: "bytes=300000-" } });
  expect([beyond.status, beyond.headers.get("content-range")]).toEqual([416, "bytes */300000"]);
  const changed = await app.fetch("/shop/film.mp4", { headers: { range: "bytes=0-1", "if-range": '"old"' } });
  expect([changed.status, (await changed.arrayBuffer()).byteLength]).toEqual([200, 300_000]);
  const head = await app.fetch("/shop/film.mp4", { method: "HEAD" });
  expect([head.headers.get("accept-ranges"), head.headers.get("content-length")]).toEqual(["bytes", "300000"]);
});

test("a name with brackets, a space and URL syntax is served without a redirect", async () => {
  const response = await app.fetch("/shop/[a]%20100%25%23%3F.txt");
  expect([response.status, await response.text()]).toEqual([200, "Odd"]);
});

test("hashed files are immutable under the asset prefix, and no server file is an asset", async () => {
  const [script] = /\/cdn\/_next\/static\/[\w-]+\.js/.exec(await app.text("/shop"));
  expect((await app.fetch(script)).headers.get("cache-control")).toBe("public, max-age=31536000, immutable");
  const missing = await app.fetch("/shop/_next/static/gone.js");
  expect([missing.status, missing.headers.get("cache-control")]).toEqual([404, expect.stringContaining("no-store")]);
  expect(readdirSync(assets, { recursive: true }).filter((name) => /\.map$|index\.js$|ssr/.test(name))).toEqual([]);
});

test.each([
  ["a file over 25 MiB", (path) => truncateSync(join(path, "a.bin"), 26 * 1024 * 1024), /public\/in\/a.bin: .*25 MiB/],
  ["a symbolic link loop", (path) => symlinkSync("..", join(path, "up")), /public\/in\/up: .*loop/],
  ["a dangling symbolic link", (path) => symlinkSync("self", join(path, "self")), /public\/in\/self: .*leads nowhere/],
])("%s stops the build by name", async (_name, spoil, message) => {
  const root = writeApp({ ...ROOT_LAYOUT, "app/page.tsx": "export default () => null;", "public/in/a.bin": "" });
  spoil(join(root, "public/in"));
  expect(await selvage(root, ["build"])).toEqual({ code: 1, output: expect.stringMatching(message) });
});
