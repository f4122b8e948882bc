import { setTimeout } from "node:timers/promises";
import { expect as see } from "@playwright/test";
import sharp from "sharp";
import { expect, test } from "vitest";
import { buildApp, ROOT_LAYOUT, selvage } from "../../support/app.ts";
import { browserUntilEnd } from "../../support/browser.ts";
import { serveApp, serveMock, showRedirectsToWorker } from "../../support/server.ts";

const photo = await sharp({ create: { width: 40, height: 40, channels: 3, background: "teal" } })
  .png()
  .toBuffer();
const remote = await serveMock(({ url }, response) =>
  response.writeHead(...(url === "/moved" ? [302, { location: "/a" }] : [200])).end(photo),
);
const SECRET = { SELVAGE_OWNER_SECRET: "correct-horse" };
const PROXY = `export const config = { matcher: "/raw" };
  export default ({ url, headers }) => Response.json([new URL(url).search, headers.get("rsc")]);`;

const app = await serveApp(
  {
    ...ROOT_LAYOUT,
    "next.config.js": `module.exports = {
      deploymentId: "spring", expireTime: 1, htmlLimitedBots: /Plainreader/, skipProxyUrlNormalize: true, reactCompiler: true,
      outputFileTracingIncludes: { "/*": ["notes/**"] },
      redirects: async () => [{ source: "/Moved", destination: "/", permanent: false }],
      turbopack: { resolveExtensions: [".web.js", ".js", ".jsx", ".tsx"] },
      compiler: { emotion: true, reactRemoveProperties: true, relay: { artifactDirectory: "queries" }, defineServer: { PLACE: "server" } },
      experimental: { caseSensitiveRoutes: true, globalNotFound: true, useCache: true, staleTimes: { dynamic: 60 },
        rootParams: true, viewTransition: true, instrumentationHook: true },
      images: { deviceSizes: [500], imageSizes: [20], formats: ["image/avif"], localPatterns: [{ pathname: "/open/**" }], minimumCacheTTL: 77,
        dangerouslyAllowSVG: true, contentSecurityPolicy: "sandbox;", contentDispositionType: "inline", maximumRedirects: 0,
        dangerouslyAllowLocalIP: true, remotePatterns: [new URL("${remote}/**")] },
    };`,
    "proxy.js": PROXY,
    "lib/kind.js": `export default "plain";`,
    "lib/kind.web.js": `export default "web";`,
    "notes/a.txt": "noted",
    "queries/Shelf.graphql.js": `export default "artifact";`,
    "public/open/a.png": photo,
    "public/open/a.svg": `<svg xmlns="http://www.w3.org/2000/svg"/>`,
    "public/closed.png": photo,
    "app/global-not-found.jsx": `export default () => <html><body>Nowhere</body></html>;`,
    "app/page.jsx": `import Link from "next/link"; import kind from "../lib/kind";
      export default () => <><p data-testid="x" data-kept="y">{[kind, PLACE, graphql\`query Shelf { id }\`].join()}</p><Link href="/clock">clock</Link></>;`,
    "app/clock/page.jsx": `import Link from "next/link"; export const dynamic = "force-dynamic";
      export const generateMetadata = () => new Promise((done) => setTimeout(done, 50, { title: "Clock" }));
      export default () => <><h1>{Math.random()}</h1><Link href="/">home</Link></>;`,
    "app/kept/route.js": `import { unstable_cacheLife, unstable_cacheTag } from "next/cache";
      async function draw() { "use cache"; unstable_cacheLife("days"); unstable_cacheTag("drawn"); return Math.random(); }
      export const GET = async () => Response.json(await draw());`,
    "app/note/route.js": `import { readFileSync } from "node:fs"; export const GET = ({ nextUrl }) => new Response(readFileSync(nextUrl.searchParams.get("path")));`,
    "app/timed/page.jsx": `export const revalidate = 1; export default () => null;`,
    "app/styled/page.jsx": `"use client"; import { useState } from "react"; let draws = 0;
      function Costly() { return <i ref={() => void (document.title = "drawn " + ++draws)} />; }
      export default function Page() { const [count, set] = useState(0); return <><Costly /><button css={{ color: "rgb(1, 2, 3)" }} onClick={() => set(count + 1)}>{count}</button></>; }`,
    "app/boxes/page.jsx": `import Image from "next/legacy/image"; import Current from "next/image";
      export default () => <div style={{ width: 400 }}><style>{"img { height: auto }"}</style>
        {["responsive", "intrinsic", "fixed"].map((layout) => <Image key={layout} alt={layout} layout={layout} src="/open/a.png" width={800} height={100} />)}
        <Current alt="" src="/open/a.png" width={20} height={20} /></div>;`,
  },
  { vars: SECRET },
);
const open = await browserUntilEnd();
showRedirectsToWorker();

test("the options give no warning, and those of the compiler take effect", async () => {
  expect(app.output).not.toMatch(/next\.config/);
  expect(await app.text("/")).toContain('<p data-kept="y">web,server,artifact</p>');
  const { page, errors } = await open(`${app.origin}/styled`);
  await see(page.getByRole("button")).toHaveCSS("color", "rgb(1, 2, 3)");
  await page.getByRole("button").click();
  await see(page.getByRole("button")).toHaveText("1");
  expect([await page.title(), errors]).toEqual(["drawn 1", []]);
});

test("the options of routing take effect", async () => {
  expect([(await app.fetch("/Moved")).status, (await app.fetch("/moved")).status]).toEqual([307, 404]);
  expect(await app.text("/moved")).toContain("Nowhere");
  expect(await app.text("/raw?_rsc=1", { headers: { rsc: "1" } })).toBe('["?_rsc=1","1"]');
  const html = await app.text("/clock", { headers: { "user-agent": "Plainreader" } });
  expect(html.split("</head>")[0]).toContain("<title>Clock");
});

test("the options of caching and deploying take effect", async () => {
  expect(await app.text("/kept")).toBe(await app.text("/kept"));
  expect(await app.text("/note?path=notes/a.txt")).toBe("noted");
  expect((await selvage(app.root, ["status", app.origin], SECRET)).output).toContain("spring");
  await setTimeout(1100);
  expect((await app.fetch("/timed")).headers.get("x-nextjs-cache")).toBe("MISS");

  const { page } = await open(app.origin);
  await page.getByText("clock").click();
  const first = await page.locator("h1").textContent();
  await page.waitForLoadState("networkidle");
  await see(page).toHaveTitle("Clock");
  await page.getByText("home").click();
  await page.getByRole("link", { name: "clock" }).click();
  await see(page.locator("h1")).toHaveText(first);
});

test("the options of images take effect", async () => {
  const image = (url, w = 20) =>
    app.fetch(`/_next/image?${new URLSearchParams({ url, w, q: "75" })}`, {
      headers: { accept: "image/avif,image/webp" },
    });
  expect(Object.fromEntries((await image("/open/a.png")).headers)).toMatchObject({
    "content-type": "image/avif",
    "cache-control": expect.stringContaining("max-age=77"),
    "content-security-policy": "sandbox;",
    "content-disposition": expect.stringMatching(/^inline/),
  });
  const asked = [
    image("/open/a.png", 500),
    image("/open/a.svg"),
    image("/open/a.png", 640),
    image("/closed.png"),
    image(`${remote}/moved`),
  ];
  expect((await Promise.all(asked)).map(({ status }) => status)).toEqual([200, 200, 400, 400, 508]);
});

test("a legacy image keeps its box", async () => {
  const { page } = await open(`${app.origin}/boxes`);
  const size = (name) => page.getByAltText(name).evaluate((image) => `${image.offsetWidth}x${image.offsetHeight}`);
  expect(await Promise.all(["responsive", "intrinsic", "fixed"].map(size))).toEqual(["400x50", "400x50", "800x100"]);
});

test("the options that exclude those above take effect too", async () => {
  const other = await serveApp({
    ...ROOT_LAYOUT,
    "next.config.js": `module.exports = { skipMiddlewareUrlNormalize: true, cacheMaxMemorySize: 0,
      i18n: { locales: ["en", "nl"], defaultLocale: "en" }, redirects: () => [{ source: "/bare", destination: "/", permanent: true, locale: false }], compiler: { styledComponents: true },
      images: { loader: "custom", loaderFile: "loader.js", disableStaticImages: true } };`,
    "middleware.js": PROXY,
    "loader.js": `"use client"; export default ({ src, width }) => src + "@" + width;`,
    "app/a.png": photo,
    "app/page.jsx": `"use client"; import styled from "styled-components"; import Image from "next/image"; import file from "./a.png";
      const Link = styled.a\`color: red; padding: 3px;\`;
      export default ({ shade = 3 }) => <><Link as="b" css={\`color: rgb(1, 2, \${() => shade});\`}>{typeof file}</Link><p css="margin: 7px">p</p>
        <Image alt="sized" src="/a.png" width={32} height={32} /></>;`,
  });
  expect(await other.text("/raw?_rsc=1")).toBe('["?_rsc=1",null]');
  expect([(await other.fetch("/bare")).status, (await other.fetch("/nl/bare")).status]).toEqual([308, 404]);
  expect((await other.fetch("/")).headers.get("x-nextjs-cache")).toBe("HIT");
  const { page, errors } = await open(other.origin);
  await see(page.locator("b")).toHaveText("string");
  await see(page.locator("b")).toHaveCSS("color", "rgb(1, 2, 3)");
  await see(page.locator("b")).toHaveCSS("padding", "3px");
  await see(page.locator("p")).toHaveCSS("margin", "7px");
  await see(page.getByAltText("sized")).toHaveAttribute("src", "/a.png@64");
  expect(errors).toEqual([]);
});

test("a page that takes longer than staticPageGenerationTimeout stops the build", async () => {
  const { code, output } = await buildApp({
    ...ROOT_LAYOUT,
    "next.config.js": "module.exports = { staticPageGenerationTimeout: 1 };",
    "app/page.jsx": "export default () => new Promise((done) => setTimeout(done, 600_000));",
  });
  expect([code, output]).toEqual([1, expect.stringContaining("It took over 1 s")]);
});
