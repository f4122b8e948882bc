import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { buildApp, ROOT_LAYOUT } from "../../support/app.ts";
import { serveApp, serveMock, showRedirectsToWorker } from "../../support/server.ts";

let count = 0;
const upstream = await serveMock(({ url, headers }, response) => {
  response.writeHead(url === "/moved" ? 302 : 200, { location: "/" });
  if (url === "/count") response.end(String(++count));
  else response.end(url === "/agent" ? headers["user-agent"] : "here");
});
const route = (top: string, value: string) => `${top}\nexport const GET = async () => Response.json(${value});`;
const COMPILING_PAGE = `export default async () => {
  const AsyncFunction = Object.getPrototypeOf(async () => {}).constructor;
  return <p>{new Function("a", "b", "return a * b")(6, 7) + await new AsyncFunction("return await ' made'")()}</p>;
};`;

const startedAt = Date.now();
const app = await serveApp({
  ...ROOT_LAYOUT,
  "next.config.js": `module.exports = {
    env: { SHOP: "linen" },
    headers: () => [{ source: "/api/zipped", headers: [{ key: "x-extra", value: "1" }] }],
  };`,
  "app/clock/route.js": route(
    `const [now, date] = [Date.now(), new Date()]; class Day extends Date {}`,
    `{ now, date: +date, kinds: [date.constructor === Date, new Day() instanceof Day, +new Date(5)] }`,
  ),
  "app/footer/page.js": `const year = new Date().getFullYear(); export default () => <p>{year}</p>;`,
  "app/random/route.js": route(
    `import { randomBytes, randomUUID } from "node:crypto";
    const ids = [crypto.randomUUID(), crypto.randomUUID(), randomUUID()];
    const keys = [randomBytes(16), randomBytes(16), Buffer.from(crypto.getRandomValues(new Uint32Array(4)).buffer)];`,
    `{ ids, keys: keys.map((key) => key.toString("hex")) }`,
  ),
  "app/interval/route.js": route(`const timer = setInterval(() => {}, 1000).unref();`, `clearInterval(timer) ?? "ran"`),
  "app/env/route.js": route(
    `import path from "node:path"; const { NODE_ENV, NEXT_RUNTIME, SHOP } = structuredClone({ ...process.env });`,
    `[NODE_ENV, NEXT_RUNTIME, SHOP, path.basename(path.join(__dirname, "x"))]`,
  ),
  "app/mail/route.js": route(
    `const Mail = ({ name }) => <b>{name}</b>;`,
    `(await import("react-dom/server")).renderToStaticMarkup(<Mail name="<Ann>" />)`,
  ),
  "app/strict/route.js": route(
    `const text = (input, init) => fetch(input, init).then((it) => it.text(), (error) => error.name);
    const strict = { redirect: "error" };`,
    `await Promise.all([
      text("${upstream}/", strict),
      text("${upstream}/moved", strict),
      text(new Request("${upstream}/moved", strict)),
      text("${upstream}/moved", { ...strict, cache: "force-cache" }),
      text(new Request("${upstream}/moved", strict), { redirect: "follow" }),
      text(new Request("${upstream}/moved", strict).clone()),
      text("${upstream}/moved", new Request("${upstream}/moved", strict)),
    ])`,
  ),
  "app/modes/page.js": `export const dynamic = "force-dynamic";
    const outcome = (redirect) => fetch(new Request("${upstream}/moved", { redirect })).then((it) => it.status, (error) => error.name);
    export default async () => <p>{(await Promise.all(["manual", "error", "follow"].map(outcome))).join()}</p>;`,
  "app/cloned/route.js": route(
    `const count = async () => (await fetch(new Request("${upstream}/count", { cache: "force-cache" }).clone())).text();`,
    "[await count(), await count()]",
  ),
  "app/agent/route.js": route(
    `const agent = async (...args) => (await fetch(...args)).text(); const url = "${upstream}/agent";
    const own = () => ({ headers: { "user-agent": "mine" } });`,
    `[await agent(url), await agent(url, own()), await agent(new Request(url, own())), await agent(url, new Request(url, own()))]`,
  ),
  "app/compiled/page.js": COMPILING_PAGE,
  "app/expire/route.js": `import { revalidatePath } from "next/cache";
    export const POST = () => Response.json(revalidatePath("/compiled") ?? null);`,
  "node_modules/adder/package.json": `{ "name": "adder", "exports": { "unwasm": "./add.wasm", "default": "./bytes.js" } }`,
  "node_modules/adder/add.wasm": Buffer.from("0061736d01000000", "hex"),
  "node_modules/adder/bytes.js": `export default "from bytes";`,
  "app/wasm/route.js": route(`import module from "adder";`, "module instanceof WebAssembly.Module"),
  "pages/api/zipped.js": `export default (req, res) =>
    res.setHeader("content-encoding", "gzip").end(Buffer.from("${gzipSync("unpacked once").toString("hex")}", "hex"));`,
  "pages/api/cookies.js": `export default (req, res) => res.json(req.cookies);`,
});
showRedirectsToWorker();
const json = async (path: string, init?: RequestInit) => (await app.fetch(path, init)).json();

test("the top level of a module reads today's date, in the build and in the Worker", async () => {
  const { now, date, kinds } = await json("/clock");
  expect(Math.min(now, date)).toBeGreaterThanOrEqual(startedAt);
  expect(kinds).toEqual([true, true, 5]);
  const year = Number(/<p>(\d+)<\/p>/.exec(await app.text("/footer"))?.[1]);
  expect(year).toBeGreaterThanOrEqual(new Date(startedAt).getFullYear());
});

test("the top level of a module gets random values, and none twice", async () => {
  const { ids, keys } = await json("/random");
  for (const id of ids) expect(id).toMatch(/^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/);
  for (const key of keys) expect(key).toMatch(/^(?!0+$)[\da-f]{32}$/);
  expect(new Set([...ids, ...keys]).size).toBe(6);
});

test("an interval at the top level of a module is a warning, not a failure", async () => {
  expect(app.output).toContain("setInterval() at the top level of a module never fires");
  expect(await json("/interval")).toBe("ran");
});

test("process.env as a whole holds the inlined values, and __dirname is a path", async () => {
  expect(await json("/env")).toEqual(["production", "nodejs", "linen", "x"]);
});

test("a handler can render HTML with react-dom/server", async () => {
  expect(await json("/mail")).toBe("<b>&lt;Ann&gt;</b>");
});

test('fetch with redirect: "error" fails on a redirect, and only then', async () => {
  expect(await json("/strict")).toEqual([
    "here",
    "TypeError",
    "TypeError",
    "TypeError",
    "here",
    "TypeError",
    "TypeError",
  ]);
});

test("requests of one render that differ only in their redirect mode are not merged", async () => {
  expect(await app.text("/modes")).toContain("<p>302,TypeError,200</p>");
});

test("the clone of a request is cached as the request would be", async () => {
  expect(await json("/cloned")).toEqual(["1", "1"]);
});

test("fetch sends a user agent, unless the app gives its own", async () => {
  expect(await json("/agent")).toEqual(["selvage", "mine", "mine", "mine"]);
});

test("a package that offers its Wasm as a file is taken that way", async () => {
  expect(await json("/wasm")).toBe(true);
});

test("an API route's compressed body is not compressed again, and its quoted cookies are unquoted", async () => {
  expect(await app.text("/api/zipped")).toBe("unpacked once");
  expect(await json("/api/cookies", { headers: { cookie: 'a="b c"' } })).toEqual({ a: "b c" });
});

test("a page that compiles code is built, and renders again after an invalidation", async () => {
  expect(await app.text("/compiled")).toContain("<p>42 made</p>");
  const cookie = (await app.fetch("/expire", { method: "POST" })).headers.get("set-cookie")!.split(";")[0];
  const after = await app.fetch("/compiled", { headers: { cookie } });
  expect(after.headers.get("x-nextjs-cache")).toBe("MISS");
  expect(await after.text()).toContain("<p>42 made</p>");
});

test.for([
  [`export default () => [].map.constructor("return 1")();`, "Call them by name"],
  [`setTimeout(() => {}); export default () => null;`, "set compatibility_date to 2026-11-17 or later"],
])("what no Worker could run stops the build with a remedy (%#)", async ([page, remedy]) => {
  const older = { "wrangler.jsonc": `{ "compatibility_date": "2026-11-01" }` };
  const { code, output } = await buildApp({ ...ROOT_LAYOUT, ...older, "app/page.js": page });
  expect(code).toBe(1);
  expect(output).toContain("app/page.js");
  expect(output).toContain(remedy);
});
