import { readFileSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import sharp from "sharp";
import { expect, test } from "vitest";
import { buildApp, ROOT_LAYOUT, selvage } from "../../support/app.ts";
import { serveApp, serveBuilt, serveMock, showRedirectsToWorker } from "../../support/server.ts";

const photo = await sharp({ create: { width: 400, height: 200, channels: 3, background: "teal" } })
  .png()
  .toBuffer();
const asked: string[] = [];
const remote = await serveMock(({ url }, response) => {
  asked.push(url);
  const location = { "/ok/moved": "/ok/photo", "/ok/escape": "/private/photo", "/ok/loop": "/ok/loop" }[url];
  if (location) return void response.writeHead(302, { location }).end();
  const body = {
    "/ok/page": "<html></html>",
    "/ok/vector": "<svg xmlns='http://www.w3.org/2000/svg'/>",
    "/ok/huge": Buffer.alloc(200_000),
  }[url];
  response.writeHead(200, { "content-type": "image/png" }).end(body ?? photo);
});

const app = await serveApp({
  ...ROOT_LAYOUT,
  "app/page.tsx": `import Image from "next/image"; export default () => <Image alt="" src="/photo.png" width={9} height={9} />;`,
  "public/photo.png": photo,
  "public/members/photo.png": photo,
  "proxy.ts": `
    export const config = { matcher: "/members/:path*" };
    export default (request) => (request.cookies.has("member") ? undefined : new Response(null, { status: 401 }));`,
  "next.config.js": `module.exports = {
    rewrites: () => [{ source: "/again", destination: "/_next/image?url=/again&w=64&q=75" }],
    images: { dangerouslyAllowLocalIP: true, maximumResponseBody: 100000, remotePatterns: [new URL("${remote}/ok/**")] },
  };`,
});

showRedirectsToWorker();

const path = (url: string, w = 64) => `/_next/image?${new URLSearchParams({ url, w: String(w), q: "75" })}`;
const widthOf = async (response: Response) => (await sharp(await response.arrayBuffer()).metadata()).width;

test("a resized image is stored, and earns a 304", async () => {
  const first = await app.fetch(path(`${remote}/ok/once`));
  expect(await widthOf(first)).toBe(64);
  await expect.poll(async () => (await app.fetch(path(`${remote}/ok/once`))).headers.get("x-nextjs-cache")).toBe("HIT");
  asked.length = 0;
  expect(
    (await app.fetch(path(`${remote}/ok/once`), { headers: { "if-none-match": first.headers.get("etag") } })).status,
  ).toBe(304);
  expect(asked).toEqual([]);
});

test("each redirect is checked before it is followed", async () => {
  expect(await widthOf(await app.fetch(path(`${remote}/ok/moved`)))).toBe(64);
  expect((await app.fetch(path(`${remote}/ok/escape`))).status).toBe(400);
  expect(asked).not.toContain("/private/photo");
  expect((await app.fetch(path(`${remote}/ok/loop`))).status).toBe(508);
});

test.each([
  ["markup that calls itself a PNG", `${remote}/ok/page`, 400],
  ["an SVG", `${remote}/ok/vector`, 400],
  ["a source past the size limit", `${remote}/ok/huge`, 413],
  ["a host without a scheme", `${remote.slice("http:".length)}/ok/photo`, 400],
  ["a host behind a backslash", `/\\${new URL(remote).host}/ok/photo`, 400],
  ["a local path with a query", "/photo.png?v=1", 400],
  ["a path that is rewritten to the optimizer", "/again", 400],
  ["a missing file", "/absent.png", 400],
])("%s is refused", async (_name, url, status) => {
  expect((await app.fetch(path(url))).status).toBe(status);
});

test("the optimizer gives nobody a file that the proxy guards", async () => {
  expect((await app.fetch(path("/members/photo.png"), { headers: { cookie: "member=1" } })).status).toBe(400);
});

test("a variant of a local file is written once for all deployments, and read from the Cache API", async () => {
  async function variantsIn(server: typeof app) {
    const { SELVAGE_CACHE: kv } = await server.harness.getWorker().getEnv();
    const lasting = async () =>
      (await kv.list({ prefix: "image:" })).keys.filter(({ expiration }) => expiration > Date.now() / 1000 + 3e7);
    expect(await widthOf(await server.fetch(path("/photo.png", 128)))).toBe(128);
    await expect.poll(lasting).toHaveLength(1);
    const [{ name }] = await lasting();
    await kv.delete(name);
    await expect
      .poll(async () => (await server.fetch(path("/photo.png", 128))).headers.get("x-nextjs-cache"))
      .toBe("HIT");
    expect(await lasting()).toEqual([]);
    return name;
  }
  async function deployAgain() {
    await selvage(app.root, ["build"]);
    // Cloudflare makes a file's ETag from its bytes, and Miniflare from its path and time.
    utimesSync(join(app.root, ".selvage/assets/photo.png"), 1, 1);
    return variantsIn(await serveBuilt(app.root));
  }
  expect(await deployAgain()).toBe(await deployAgain());
});

test("without the Images binding the original is served, and the build says so", async () => {
  const file = join(app.root, "wrangler.jsonc");
  writeFileSync(file, JSON.stringify({ ...JSON.parse(readFileSync(file, "utf8")), images: undefined }));
  expect(await widthOf(await (await serveBuilt(app.root)).fetch(path("/photo.png")))).toBe(400);
  expect(app.output).not.toContain("no Images binding");
  expect((await selvage(app.root, ["build"])).output).toContain("no Images binding");
});

test("a missing or broken image stops the build and names the file", async () => {
  const page = { ...ROOT_LAYOUT, "app/page.tsx": `import a from "./a.png"; export default () => a.src;` };
  expect(await buildApp(page)).toMatchObject({ code: 1, output: expect.stringMatching(/app\/page.tsx[^]*a\.png/) });
  expect(await buildApp({ ...page, "app/a.png": "text" })).toMatchObject({
    code: 1,
    output: expect.stringContaining("app/a.png: this file is not a valid image"),
  });
});
