// An app that is still on Next.js 14 or 15, with the packages of that time.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { checkout, type Files } from "../../support/app.ts";
import { serveApp } from "../../support/server.ts";

const FILES: Files = {
  "node_modules/sass/package.json": `{ "name": "sass", "version": "1.51.0" }`,
  "node_modules/sass/index.js": `exports.compileStringAsync = require(${JSON.stringify(join(checkout, "node_modules/sass"))}).compileStringAsync;`,
  "app/site.scss": `$gap: 7px; body { margin: $gap * 2 }`,
  "app/layout.jsx": `import "./site.scss"; export default ({ children }) => <html><body>{children}</body></html>;`,
  "app/looms/[name]/page.jsx": `export const generateStaticParams = () => [{ name: "jack" }];
    export const generateMetadata = ({ params }) => ({ title: params.name });
    export default async ({ params }) => <h1>{[params.name, (await params).name, JSON.stringify({ ...params }).replaceAll('"', "")].join()}</h1>;`,
  "app/looms/[name]/icon.jsx": `export default ({ params }) => Response.json(params);`,
  "app/looms/[name]/data/route.js": `export const GET = (_, { params: { name } }) => new Response(name);`,
  "app/looms/[name]/layout.jsx": `export const metadata = { icons: ["/listed.png"] }; export default ({ children }) => children;`,
  "app/key/page.jsx": `export default ({ searchParams }) => <h1>{searchParams.q}</h1>;`,
  "app/spread/page.jsx": `export default ({ searchParams }) => <h1>{{ ...searchParams }.q}</h1>;`,
  "app/awaited/page.jsx": `export default async ({ searchParams }) => <h1>{(await searchParams).q}</h1>;`,
  "app/client/page.jsx": `"use client"; export default ({ searchParams }) => <h1>{searchParams.q}</h1>;`,
  "app/visitor/page.jsx": `import { cookies, draftMode, headers } from "next/headers";
    export default async () => <h1>{[cookies().get("seat").value, cookies().toString(), Object.fromEntries(headers()).cookie,
      (await headers()).get("cookie"), draftMode().isEnabled].join()}</h1>;`,
  "app/sitemap.js": `export const generateSitemaps = () => [{ id: 1 }]; export default ({ id }) => [{ url: "https://a.test/" + (id + 1) }];`,
  "public/a.png": readFileSync(join(checkout, "docs/compare-report.png")),
  "app/page.jsx": `import Image from "next/image"; export default () => <Image src="/a.png?v=2" alt="" width={16} height={16} quality={90} />;`,
};

const apps = {
  14: await serveApp({ ...FILES, "package.json": `{ "dependencies": { "next": "^14.2.0" } }` }),
  15: await serveApp({ ...FILES, "package.json": `{ "dependencies": { "next": "15.5.0" } }` }),
};

test("in Next.js 14 an icon file beats a list of icons", async () => {
  const iconOf = async (app) => /rel="icon" href="([^"?]*)/.exec(await app.text("/looms/jack"))?.[1];
  expect([await iconOf(apps[14]), await iconOf(apps[15])]).toEqual(["/looms/jack/icon", "/listed.png"]);
});

describe.each(Object.entries(apps))("Next.js %s", (_, app) => {
  const heading = async (path, init?) => /<h1>(.*?)<\/h1>/.exec(await app.text(path, init))?.[1];

  test("params are read with or without await", async () => {
    expect(await heading("/looms/jack")).toBe("jack,jack,{name:jack}");
    expect(await app.text("/looms/jack")).toContain("<title>jack</title>");
    expect(await app.text("/looms/dobby/data")).toBe("dobby");
  });

  test.each(["key", "spread", "awaited", "client"])("a look at searchParams makes a page dynamic: %s", async (name) => {
    expect([await heading(`/${name}?q=red`), await heading(`/${name}?q=blue`)]).toEqual(["red", "blue"]);
  });

  test("a page that ignores its query stays static", () => {
    expect(app.output).toMatch(/\/ +static\n[^]*\/looms\/\[name\] +static/);
  });

  test("cookies, headers and draft mode need no await", async () => {
    expect(await heading("/visitor", { headers: { cookie: "seat=4" } })).toBe("4,seat=4,seat=4,seat=4,false");
  });

  test("metadata files get plain values", async () => {
    expect(await app.text("/looms/jack/icon")).toBe(`{"name":"jack"}`);
    expect(await app.text("/sitemap/1.xml")).toContain("https://a.test/2<");
  });

  test("an image may have a query, any quality and a width of 16", async () => {
    const url = "/_next/image?url=%2Fa.png%3Fv%3D2&w=16&q=90";
    expect(await app.text("/")).toContain(url.replaceAll("&", "&amp;"));
    expect((await app.fetch(url)).status).toBe(200);
  });

  test("an older Sass compiles", async () => {
    const [, sheet] = /href="([^"]*\.css)"/.exec(await app.text("/"));
    expect(await app.text(sheet)).toContain("margin:14px");
  });
});
