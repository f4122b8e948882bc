import { expect, test } from "vitest";
import { encodeHints } from "../../../protocol/hints.ts";
import { HINTS_HEADER } from "../../../protocol/http.ts";
import { openEntry } from "../../../worker/store/entry.ts";
import { writeApp } from "../../support/app.ts";
import { buildVersion, createFleet } from "../../support/fleet.ts";
import { serveUpstream } from "../../support/upstream.ts";

const upstream = await serveUpstream();
const PER_REQUEST = `export const dynamic = "force-dynamic"; export default () => "the page";`;
const build = await buildVersion(
  writeApp({
    "lib.ts": upstream.lib,
    "app/layout.tsx": `export default ({ children }) => <html><body>root layout{children}</body></html>;`,
    "app/shop/layout.tsx": `import { read } from "../../lib";
      export default async ({ children }) => <>shop layout{await read("shop", { cache: "force-cache", next: { tags: ["shop"] } })}{children}</>;`,
    "app/shop/[key]/page.tsx": `export const generateStaticParams = () => []; export default () => "the page";`,
    "app/shop/live/page.tsx": PER_REQUEST,
    "app/account/layout.tsx": `import { cookies } from "next/headers";
      export default async ({ children }) => <>account layout{(await cookies()).size}{children}</>;`,
    "app/account/page.tsx": PER_REQUEST,
    "app/news/layout.tsx": `import { read } from "../../lib";
      export default async ({ children }) => <>news layout{await read("news")}{children}</>;`,
    "app/news/page.tsx": PER_REQUEST,
    "app/expire/route.ts": `import { revalidateTag } from "next/cache";
      export const POST = () => (revalidateTag("shop", { expire: 0 }), new Response());`,
  }),
);
const fleet = createFleet();
const [origin] = await fleet.deploy([build]);

async function navigate(path, hints) {
  const response = await fetch(`${origin}${path}?_rsc`, { headers: { [HINTS_HEADER]: encodeHints(hints) } });
  const text = await response.text();
  expect(text).toContain("the page");
  const envelope = JSON.parse(/"envelope":(\{.*?\})/.exec(text)[1]);
  return { envelope, sent: text.match(/\w+(?= layout)/g)?.sort() ?? [] };
}

async function storedPages() {
  const kv = await fleet.kv();
  const names = (await kv.list({ prefix: "entry:" })).keys.map(({ name }) => name);
  const entries = await Promise.all(
    names.map(async (name) => openEntry(new Uint8Array(await kv.get(name, "arrayBuffer")))),
  );
  return entries
    .filter(({ meta }) => meta.kind === "page")
    .sort((first, second) => first.key.localeCompare(second.key));
}

const { envelope } = await navigate("/shop/live", {});
const held = ["/", "/shop", "/account", "/news"];

test("an entry filled by a client that skips is whole, and serving a skip leaves it as it is", async () => {
  expect((await navigate("/shop/a", { envelope, held })).sent).toEqual([]);
  await (await fetch(`${origin}/shop/b`)).text();
  await expect.poll(async () => (await storedPages()).length).toBe(2);
  const [bySkip, byDocument] = await storedPages();
  expect(bySkip.parts.map((part) => part.length)).toEqual(byDocument.parts.map((part) => part.length));

  expect((await navigate("/shop/a", { envelope, held })).sent).toEqual([]);
  expect((await navigate("/shop/a", {})).sent).toEqual(["root", "shop"]);
  expect((await storedPages())[0].bytes).toEqual(bySkip.bytes);
});

test("a fresh render leaves out the static layouts that the client holds, and no dynamic one", async () => {
  expect((await navigate("/shop/live", { envelope, held })).sent).toEqual([]);
  expect((await navigate("/account", { envelope, held })).sent).toEqual(["account"]);
  expect((await navigate("/news", { envelope, held })).sent).toEqual(["news"]);
});

test.for(["/shop/a", "/shop/live"])("%s honours no hint without proof", async (path) => {
  const padding = Array.from({ length: 50 }, (_, index) => `/forged-${index}`);
  for (const hints of [
    { held },
    { held, envelope: { ...envelope, deploymentVersion: "other" } },
    { held, envelope: { ...envelope, schemaVersion: 99 } },
    { held: [...padding, ...held], envelope },
  ]) {
    expect((await navigate(path, hints)).sent).toEqual(["root", "shop"]);
  }
});

test("a layout that was invalidated is sent again", async () => {
  await fetch(`${origin}/expire`, { method: "POST" });
  for (const path of ["/shop/a", "/shop/live"])
    expect((await navigate(path, { envelope, held })).sent).toEqual(["shop"]);
});
