import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "jsonc-parser";
import { expect, test } from "vitest";
import { buildApp, ROOT_LAYOUT, selvage, writeApp } from "../../support/app.ts";
import { serveApp, serveBuilt } from "../../support/server.ts";

const root = writeApp({
  ...ROOT_LAYOUT,
  ".dev.vars": "TOKEN=local",
  "app/page.tsx": `export default () => "home";`,
  "app/hourly/page.tsx": `export const revalidate = 3600; export default () => "hourly";`,
  "app/caught/page.tsx": `import { headers } from "next/headers";
    export default async () => { try { await headers(); } catch {} return "caught"; };`,
  "app/bound/page.tsx": `import { env } from "cloudflare:workers"; const kv = env.NOTES;
    export default async () => <p>{await kv.get("note").catch(() => "fallback")}</p>;`,
  "app/secret/page.tsx": `import { env } from "cloudflare:workers"; export default () => <p>{env.TOKEN ?? "fallback"}</p>;`,
  "app/variable/page.tsx": `export default () => <p>{process.env.TOKEN ?? "fallback"}</p>;`,
  "app/docs/[[...path]]/page.tsx": `export const dynamicParams = false;
    export const generateStaticParams = () => [{ path: [] }, { path: ["café", "a b"] }, { path: ["café", "a b"] }];
    export default async ({ params }) => <p>{(await params).path?.join() ?? "index"}</p>;`,
  "app/mine/[id]/page.tsx": `import { connection } from "next/server"; export const dynamicParams = false;
    export const generateStaticParams = () => [{ id: "1" }]; export default async () => (await connection(), "mine");`,
  "app/api/cookie/route.ts": `export const revalidate = 60;
    export const GET = () => new Response("", { headers: { "set-cookie": "id=" + crypto.randomUUID() } });`,
});
await selvage(root, ["init"]);
const config = parse(readFileSync(join(root, "wrangler.jsonc"), "utf8"));
config.kv_namespaces.push({ binding: "NOTES" });
writeFileSync(join(root, "wrangler.jsonc"), JSON.stringify(config));
const { output } = await selvage(root, ["build"]);
const app = await serveBuilt(root);

test("the route table says how each route is served, and why", () => {
  const table = output.replace(/ +/g, " ");
  expect(table).toContain("/ static\n");
  expect(table).toContain("/hourly revalidated every 1 h\n");
  expect(table).toContain("/caught dynamic uses headers()\n");
  expect(table).toContain("/api/cookie dynamic uses Set-Cookie\n");
  expect(table).toContain("/docs/[[...path]] static 2 prerendered, others are 404\n");
  expect(table).toContain("/bound static uses NOTES, so rendered on first request\n");
});

test("a page that uses a binding or a secret is filled by its first request", async () => {
  await (await app.harness.getWorker().getEnv()).NOTES.put("note", "real");
  expect(await app.text("/bound")).toContain("<p>real</p>");
  expect((await app.fetch("/bound")).headers.get("x-nextjs-cache")).toBe("HIT");
  for (const path of ["/secret", "/variable"]) expect(await app.text(path)).toContain("<p>local</p>");
});

test("a secret that a module reads while it loads is never baked in as missing, and fails no build", async () => {
  const other = await serveApp({
    ...ROOT_LAYOUT,
    ".dev.vars": "TOKEN=local",
    "app/page.tsx": `const token = process.env.TOKEN; export default () => <p>{token ?? "fallback"}</p>;`,
    "app/pay/route.ts": `if (!process.env.TOKEN) throw new Error("no key"); export const POST = () => new Response("paid");`,
  });
  expect(other.output).toContain("A module reads TOKEN while it loads");
  expect(await other.text("/")).toContain("<p>local</p>");
  expect(await other.text("/pay", { method: "POST" })).toBe("paid");
});

test("only listed params answer in a closed route, static or not", async () => {
  const paths = ["/docs", "/docs/caf%C3%A9/a%20b", "/docs/other", "/mine/1", "/mine/2"];
  expect(await Promise.all(paths.map(async (path) => (await app.fetch(path)).status))).toEqual([
    200, 200, 404, 200, 404,
  ]);
});

test("the output has no prerendering endpoint, and its entries cannot be fetched", async () => {
  expect(readdirSync(join(root, ".selvage/worker"))).not.toContain("prerender.js");
  const pack = readdirSync(join(root, ".selvage/assets"), { recursive: true }).find((name) => /entries\/./.test(name));
  expect((await app.fetch(`/${pack}`)).status).toBe(404);
});

test.for([
  [
    `export const generateStaticParams = () => [{ id: "7" }];\nexport default function Page() {\n  throw new Error("no data");\n}`,
    /app\/\[id\]\/page.tsx: \/7 could not be prerendered.\nError: no data\n +at app\/\[id\]\/page.tsx:3:/,
  ],
  [
    `export const generateStaticParams = () => [{ id: 7 }]; export default () => 1;`,
    /gave 7 for "id". It must be a string/,
  ],
  [
    `export const revalidate = "60"; export default () => 1;`,
    /page.tsx: `revalidate` is "60". It must be false or a number/,
  ],
  [
    `export const dynamic = "error"; export const generateStaticParams = () => [{ id: "7" }];
     export default async ({ searchParams }) => (await searchParams).q;`,
    /\/7 uses searchParams, which dynamic = "error" forbids/,
  ],
])("a page that cannot be prerendered fails the build by name (%#)", async ([source, message]) => {
  const built = await buildApp({ ...ROOT_LAYOUT, "app/[id]/page.tsx": source });
  expect(built.output).toMatch(message);
  expect(built.code).toBe(1);
});
