import { request } from "node:http";
import { expect, test } from "vitest";
import { ROOT_LAYOUT, writeApp } from "../../support/app.ts";
import { buildVersion, createFleet } from "../../support/fleet.ts";
import { serveUpstream } from "../../support/upstream.ts";

const upstream = await serveUpstream();
const root = writeApp({
  ...ROOT_LAYOUT,
  "lib.ts": upstream.lib,
  "app/posts/[key]/page.tsx": `import { updateTag } from "next/cache"; import { notFound } from "next/navigation"; import { read } from "../../../lib";
    export const generateStaticParams = () => ["replaced", "unwritten", "slow"].map((key) => ({ key }));
    async function save() { "use server"; updateTag("action"); await read("pause-action"); await read("end-action"); }
    export default async ({ params }) => {
      const { key } = await params;
      const value = await read(key, { cache: "force-cache", next: { tags: [key] } });
      return key.endsWith(".php") ? notFound() : <form action={save}><p>{value}</p></form>;
    };`,
  "app/pieces/page.tsx": `import { connection } from "next/server"; import { read } from "../../lib";
    export default async () => {
      await connection();
      const values = [];
      for (const key of ["piece-1", "piece-2", "piece-3"]) values.push(await read(key, { cache: "force-cache", next: { tags: [key] } }));
      return <p>{values.join()}</p>;
    };`,
  "app/ageing/page.tsx": `import { read } from "../../lib"; export const revalidate = 1; export default async () => <p>{await read("ageing")}</p>;`,
  "app/secret/[from]/page.tsx": `import { env } from "cloudflare:workers";
    const atLoad = process.env.AT_LOAD;
    export const generateStaticParams = () => [{ from: "build" }];
    export default async ({ params }) => <p>{({ build: () => atLoad, process: () => process.env.TOKEN, env: () => env.OTHER })[(await params).from]() ?? "unset"}</p>;`,
  "app/api/hook/[tag]/route.ts": `import { revalidateTag } from "next/cache"; import { read } from "../../../../lib";
    export async function POST(request, { params }) {
      const { tag } = await params;
      revalidateTag(tag, request.url.endsWith("?softly") ? "max" : { expire: 0 });
      await read("pause-" + tag);
      return new Response(await read("end-" + tag));
    }
    export const GET = POST;`,
  ...Object.fromEntries(
    ["same", "changed"].flatMap((name) => [
      [`${name}/helper.ts`, `export const label = (value) => value;`],
      [
        `${name}/data.ts`,
        `import { unstable_cache } from "next/cache"; import { read } from "../lib"; import { label } from "./helper";
        export const get = unstable_cache(async () => label(await read("function")));
        export const cached = (work) => unstable_cache(() => work());`,
      ],
    ]),
  ),
  "wrapped.ts": `export const work = async () => "old";`,
  "app/functions/[key]/page.tsx": `import * as same from "../../../same/data"; import * as changed from "../../../changed/data"; import { work } from "../../../wrapped";
    export const generateStaticParams = () => [];
    export default async () => <p>{[await same.get(), await changed.get(), await same.cached(work)()].join()}</p>;`,
  "app/api/me/route.ts": `import { cookies } from "next/headers";
    export const GET = async ({ nextUrl }) => new Response((await cookies()).toString(), { headers: Object.fromEntries(nextUrl.searchParams) });`,
});
const build = await buildVersion(root);
// With a bound of 0, whatever it promises holds at once.
const fleet = createFleet({ SELVAGE_INVALIDATION_SECONDS: "0" });
let [here, there, third] = await fleet.deploy([build, build, build]);

const secrets = {};
const shown = async (url) => /<p>(.*?)<\/p>/.exec(await (await fetch(url)).text())?.[1];
const hook = async (tag, query = "") => (await fetch(`${here}/api/hook/${tag}${query}`, { method: "POST" })).text();
const namesInKv = async () =>
  (await (await fleet.kv()).list()).keys.map(({ name }) => name).filter((name) => !name.startsWith("archive"));

test("made-up URLs, and the data that they fetch, cost no write to KV", async () => {
  for (let index = 0; index < 10; index++) {
    for (const origin of [here, there]) expect((await fetch(`${origin}/posts/${index}.php`)).status).toBe(404);
  }
  await shown(`${here}/posts/real`);
  await expect.poll(async () => (await namesInKv()).map((name) => name.split(":")[0])).toEqual(["data-1", "entry"]);
});

test.for(["POST", "GET", "action"])(
  "a caller who hangs up loses neither the invalidation nor the rest: %s",
  async (kind) => {
    const page = `${there}/posts/${kind}`;
    const [, id] = /\$ACTION_ID_([^"]+)/.exec(await (await fetch(page)).text())!;
    const resume = upstream.hold(`pause-${kind}`);
    const call = (
      kind === "action"
        ? request(`${here}/posts/action`, { method: "POST", headers: { "next-action": id }, agent: false }).end("[]")
        : request(`${here}/api/hook/${kind}`, { method: kind, agent: false }).end()
    ).on("error", () => {});
    await expect.poll(() => upstream.readsOf(`pause-${kind}`)).toBe(1);
    upstream.values.set(kind, "early");
    // Local workerd notices that a caller has gone only by a reset.
    call.socket!.resetAndDestroy();
    // The platform may cut the rest off, so the invalidation does not wait for it.
    await expect.poll(() => shown(page)).toBe("early");

    upstream.values.set(kind, "late");
    resume();
    await expect.poll(() => shown(page)).toBe("late");
    expect(upstream.readsOf(`end-${kind}`)).toBe(1);
  },
);

/** Changes a page, and waits until its replacement has reached KV. */
async function replace(key) {
  const before = (await namesInKv()).length;
  upstream.values.set(key, "new");
  await hook(key, "?softly");
  await expect.poll(() => shown(`${here}/posts/${key}`)).toBe("new");
  await expect.poll(async () => (await namesInKv()).length).toBe(before + 2);
}

test("no isolate serves a page that has been replaced", async () => {
  expect(await shown(`${there}/posts/replaced`)).toBe("none");
  await replace("replaced");
  expect(await shown(`${there}/posts/replaced`)).toBe("new");
});

test("a new isolate does not go back to the build's page when KV lacks the entry", async () => {
  await replace("unwritten");
  for (const name of await namesInKv()) await (await fleet.kv()).delete(name);
  expect([await shown(`${third}/posts/unwritten`), upstream.readsOf("unwritten")]).toEqual(["new", 2]);
});

test("a quiet isolate keeps up with a page that ages", async () => {
  await shown(`${there}/ageing`);
  for (const value of ["first", "second"]) {
    upstream.values.set("ageing", value);
    await expect.poll(() => shown(`${here}/ageing`)).toBe(value);
  }
  expect(["first", "second"]).toContain(await shown(`${there}/ageing`));
});

test("an isolate that reads data ahead takes no copy that was invalidated since", async () => {
  expect(await shown(`${here}/pieces`)).toBe("none,none,none");
  // The list is written once the render has paused.
  await new Promise((resolve) => setTimeout(resolve, 2500));
  for (const key of ["piece-1", "piece-2", "piece-3"]) upstream.values.set(key, "new");
  await hook("piece-2");
  expect(await shown(`${there}/pieces`)).toBe("none,new,none");
  expect(await shown(`${third}/pieces`)).toBe("none,new,none");
  expect([1, 2, 3].map((index) => upstream.readsOf(`piece-${index}`))).toEqual([1, 2, 1]);
});

test("a regeneration that never ends is taken over by an object", async () => {
  const resume = upstream.hold("slow");
  await hook("slow", "?softly");
  expect(await shown(`${here}/posts/slow`)).toBe("none");
  await expect.poll(() => upstream.readsOf("slow")).toBe(2);
  upstream.hold("slow")();
  upstream.values.set("slow", "landed");
  const statuses = new Set();
  const visit = async () => {
    const response = await fetch(`${there}/posts/slow`);
    statuses.add(response.headers.get("cache-status"));
    return response.text();
  };
  await expect.poll(visit, { timeout: 90_000, interval: 500 }).toContain("<p>landed</p>");
  expect([...statuses].join()).not.toContain("stored");
  resume();
});

test("a reply is private unless the app says otherwise", async () => {
  const controlOf = async (query) => (await fetch(`${here}/api/me${query}`)).headers.get("cache-control");
  expect([await controlOf(""), await controlOf("?cache-control=public")]).toEqual(["private", "public"]);
});

test("a new or changed secret replaces the pages that were made without it", async () => {
  const pages = () => Promise.all(["process", "env"].map((from) => shown(`${here}/secret/${from}`)));
  const restartWith = async (more) => ([here] = await fleet.deploy([build], { vars: Object.assign(secrets, more) }));
  /** Also waits until both are stored, so that a restart finds them. */
  async function expectPages(values) {
    const stored = async () => {
      const kv = await fleet.kv();
      const texts = await Promise.all((await namesInKv()).map((name) => kv.get(name)));
      return ["process", "env"].map(
        (from) => /<p>(.*?)</.exec(texts.find((text) => text.includes(`/secret/${from}`)) ?? "")?.[1],
      );
    };
    expect(await pages()).toEqual(values);
    await expect.poll(stored).toEqual(values);
  }
  await expectPages(["unset", "unset"]);
  await restartWith({ TOKEN: "a", OTHER: "b" });
  await expectPages(["a", "b"]);
  await restartWith({ OTHER: "c" });
  await expectPages(["a", "c"]);
  await restartWith({ TOKEN: "d" });
  await expectPages(["d", "c"]);
  expect((await fetch(`${here}/secret/build`)).headers.get("cache-status")).toBe("selvage; hit");
  await restartWith({ AT_LOAD: "e" });
  await expect.poll(() => shown(`${here}/secret/build`)).toBe("e");
});

test("data outlives a deploy, unless it was invalidated, its code has changed or a setting says so", async () => {
  const keys = ["kept", "dropped", "unwanted"];
  const before = (await namesInKv()).length;
  for (const key of keys) await shown(`${here}/posts/${key}`);
  expect(await shown(`${here}/functions/all`)).toBe("none,none,old");
  await expect.poll(namesInKv).toHaveLength(before + 10);
  for (const key of [...keys, "function"]) upstream.values.set(key, "new");
  await hook("dropped");

  const next = await buildVersion(root, {
    "changed/helper.ts": `export const label = (value) => value + "!";`,
    "wrapped.ts": `export const work = async () => "new";`,
  });
  [here] = await fleet.deploy([next], { vars: secrets });
  expect(await shown(`${here}/functions/all`)).toBe("none,new!,new");
  expect([await shown(`${here}/posts/kept`), await shown(`${here}/posts/dropped`)]).toEqual(["none", "new"]);
  [here] = await fleet.deploy([next], { vars: { SELVAGE_DATA_OUTLIVES_DEPLOY: "false" } });
  expect(await shown(`${here}/posts/unwanted`)).toBe("new");
});
