import { expect, test } from "vitest";
import { ROOT_LAYOUT } from "../../support/app.ts";
import { serveApp } from "../../support/server.ts";

const MARKUP = '</script><!-- <b id="x"> & "';
const app = await serveApp({
  ...ROOT_LAYOUT,
  "app/page.tsx": `import { preconnect } from "react-dom";
    export const metadata = { themeColor: "red" };
    export default () => { preconnect("https://cdn.test"); return <h1>Home</h1>; };`,
  "app/echo/[__proto__]/page.tsx": `export default async ({ params, searchParams }) =>
    <p>{Object.entries(await params).join()} {Object.keys(await searchParams).join()} {(await searchParams).text}</p>;`,
  "app/slow/page.tsx": `import { Suspense } from "react"; import { connection } from "next/server";
    async function Late() { await connection(); await new Promise((done) => setTimeout(done, 50)); return <p>late</p>; }
    export default () => <Suspense fallback="waiting"><Late /></Suspense>;`,
  "app/seen/page.tsx": `import { headers } from "next/headers"; export default async () => <p>{(await headers()).get("x-forwarded-proto")}</p>;`,
  "app/seen/api/route.ts": 'export const GET = ({ headers }) => new Response(headers.get("x-forwarded-host"));',
  "app/behind/loading.tsx": 'export default () => "loading";',
  "app/behind/gone/page.tsx": 'import { notFound } from "next/navigation"; export default () => notFound();',
  "app/behind/moved/page.tsx": 'import { redirect } from "next/navigation"; export default () => redirect("/");',
  "app/titled/not-found.tsx": 'export const metadata = { title: "Gone" }; export default () => <h1>Gone</h1>;',
  "app/titled/page.tsx":
    'import { notFound } from "next/navigation"; export const metadata = { title: "Here" }; export default () => notFound();',
  "app/away/page.tsx": `import { redirect } from "next/navigation"; export default async ({ searchParams }) => redirect((await searchParams).to);`,
  "app/slots/layout.tsx": "export default ({ children, side }) => <>{children}{side}</>;",
  "app/slots/page.tsx": "export default () => <h1>Main</h1>;",
  "app/slots/@side/page.tsx": 'import { notFound } from "next/navigation"; export default () => notFound();',
  "app/slots/@side/not-found.tsx": "export default () => <h2>No side</h2>;",
  "app/tags/layout.tsx": `export const metadata = { metadataBase: "https://site.test/shop", title: { template: "%s $& Shop", default: "Shop" } };
    export default ({ children }) => children;`,
  "app/tags/all/page.tsx": `export const metadata = {
      title: "$1", alternates: { canonical: "./" }, pagination: { next: "/two" }, itunes: { appId: "7" }, appleWebApp: { title: "App" },
      facebook: { admins: ["1", "2"] }, appLinks: { web: { url: "https://site.test", should_fallback: false } },
      openGraph: { type: "music.song", albums: { url: "https://a.test", disc: 2 }, videos: { url: "https://v.test", secureUrl: "https://s.test" } },
      twitter: { card: "player", players: { playerUrl: "https://p.test", streamUrl: "https://m.test", width: 4, height: 3 } } };
    export default () => null;`,
  "app/tags/icon.tsx": `export const generateImageMetadata = () => [{ id: "small", contentType: "image/svg+xml" }];
    export default async ({ id }) => new Response("icon " + await id);`,
  "next.config.js": `module.exports = { rewrites: () => [{ source: "/@:name", destination: "/people/:name" }] };`,
  "app/people/[name]/page.tsx": `export const generateMetadata = async ({ params }) =>
      ({ title: (await params).name, metadataBase: "https://site.test", alternates: { canonical: "./" } });
    export default async ({ params }) => <p>{(await params).name}</p>;`,
  "app/sitemap.ts": `export default () => [{ url: "https://site.test/?a=1&b=2&amp;c", videos: [{ title: ${JSON.stringify(MARKUP)}, uploader: { info: '"', content: "me" } }] }];`,
  "app/robots.ts": 'export default () => ({ rules: { disallow: "/a\\nAllow: /b" } });',
});

test("a visitor's text stays text in the page and in the inlined payload", async () => {
  const html = await app.text(
    `/echo/a?${new URLSearchParams([
      ["text", MARKUP],
      ["__proto__", "1"],
    ])}`,
  );
  expect(html.replaceAll("<!-- -->", "")).toContain("<p>__proto__,a text,__proto__ &lt;/script&gt;");
  expect(html.match(/<\/script/g)).toHaveLength(html.match(/<script/g).length);
  expect(html).not.toContain("<!-- <b");
});

test("pages and handlers see the forwarded headers that next start adds", async () => {
  expect(await app.text("/seen")).toContain("<p>http</p>");
  expect(await app.text("/seen/api")).toBe(new URL(app.origin).host);
});

test("a redirect's target is encoded for its header", async () => {
  const response = await app.fetch(`/away?${new URLSearchParams({ to: "/é\r\nset-cookie: a=1" })}`);
  expect([response.status, response.headers.get("location")]).toEqual([307, "/%C3%A9%0D%0Aset-cookie:%20a=1"]);
});

test("a browser gets the fallback first, and a crawler without scripts the finished page", async () => {
  expect(await app.text("/slow")).toMatch(/waiting<!--\/\$-->[^]*<p>late<\/p>[^]*<\/body><\/html>$/);
  expect(await app.text("/slow", { headers: { "user-agent": "Twitterbot/1.0" } })).toContain(
    "<!--$--><p>late</p><!--/$-->",
  );
});

test("a slot's own not-found is in the HTML, beside the other slots", async () => {
  const response = await app.fetch("/slots");
  expect([response.status, await response.text()]).toEqual([
    404,
    expect.stringContaining("<h1>Main</h1><h2>No side</h2>"),
  ]);
});

test("a stored page has the status of a signal from behind its loading UI", async () => {
  expect([(await app.fetch("/behind/gone")).status, (await app.fetch("/behind/moved")).status]).toEqual([404, 307]);
});

test("metadata gets decoded params, and a relative URL in it starts from the path before the rewrite", async () => {
  const html = await app.text("/@Zo%C3%AB");
  expect(html).toContain("<p>Zo%C3%AB</p>");
  expect(html).toContain("<title>Zoë</title>");
  expect(html).toContain('<link rel="canonical" href="https://site.test/@Zo%C3%AB"/>');
});

test("a not-found file with metadata gives the title", async () => {
  expect((await app.text("/titled")).match(/<title>.*?<\/title>|<h1>.*?<\/h1>/g)).toEqual([
    "<title>Gone</title>",
    "<h1>Gone</h1>",
  ]);
});

test("a stored page keeps its resource hints for navigations", async () => {
  const response = await app.fetch("/?_rsc", { headers: { "x-selvage-hints": "{}" } });
  expect([response.headers.get("x-nextjs-cache"), await response.text()]).toEqual([
    "HIT",
    expect.stringContaining("https://cdn.test"),
  ]);
});

test.each([
  "<title>$1 $&amp; Shop</title>",
  '<link rel="canonical" href="https://site.test/shop/tags/all"/>',
  '<link rel="next" href="https://site.test/shop/two"/>',
  '<meta name="apple-itunes-app" content="app-id=7"/>',
  '<meta name="mobile-web-app-capable" content="yes"/>',
  '<meta property="fb:admins" content="1"/><meta property="fb:admins" content="2"/>',
  '<meta property="al:web:should_fallback" content="false"/>',
  '<meta property="music:album" content="https://a.test"/><meta property="music:album:disc" content="2"/>',
  '<meta property="og:video:secure_url" content="https://s.test"/>',
  '<meta name="twitter:player" content="https://p.test"/><meta name="twitter:player:stream" content="https://m.test"/>',
])("metadata gives %s", async (tag) => {
  expect(await app.text("/tags/all")).toContain(tag);
});

test("generateImageMetadata gives one URL for each id, and no others", async () => {
  expect(await app.text(/href="(\/tags\/icon\/[^"]+)"/.exec(await app.text("/tags/all"))[1])).toBe("icon small");
  expect((await app.fetch("/tags/icon/large")).status).toBe(404);
});

test("a field that has moved to the viewport is a warning", () => {
  expect(app.output).toContain('app/page.tsx: "themeColor" has no effect in metadata');
});

test("markup stays text in a sitemap, and a line break starts no directive in robots.txt", async () => {
  const xml = await app.text("/sitemap.xml");
  expect(xml).toContain("<loc>https://site.test/?a=1&amp;b=2&amp;c</loc>");
  expect(xml).toContain("<video:title>&lt;/script&gt;&lt;!-- &lt;b id=&quot;x&quot;&gt; &amp; &quot;</video:title>");
  expect(xml).toContain('<video:uploader info="&quot;">me</video:uploader>');
  expect(await app.text("/robots.txt")).toBe("User-Agent: *\nDisallow: /a Allow: /b\n\n");
});
