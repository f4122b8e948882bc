// Nothing is far in a local workerd, but a request can say that it is. What the upstream is asked then shows what a
// render had to do without.
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { ROOT_LAYOUT, writeApp } from "../../support/app.ts";
import { buildVersion, createFleet } from "../../support/fleet.ts";
import { serveUpstream } from "../../support/upstream.ts";

const upstream = await serveUpstream();
const root = writeApp({
  ...ROOT_LAYOUT,
  "lib.ts": upstream.lib,
  "pieces.ts": `import { unstable_cache } from "next/cache"; import { read } from "./lib";
    const last = unstable_cache(async (name) => read(name + "-3"));
    export async function pieces(name) {
      const cached = (key) => read(key, { cache: "force-cache" });
      return [await cached(name + "-1"), await cached(name + "-2"), await last(name)].join();
    }`,
  "app/cached/[name]/page.tsx": `import { pieces } from "../../../pieces"; export const generateStaticParams = () => [];
    export default async ({ params }) => <p>{await pieces((await params).name)}</p>;`,
  "app/dynamic/page.tsx": `import { pieces } from "../../pieces";
    export default async ({ searchParams }) => <p>{await pieces((await searchParams).name)}</p>;`,
  "app/user/page.tsx": `import { headers } from "next/headers"; import { pieces } from "../../pieces"; import { read } from "../../lib";
    export default async () => {
      const user = (await headers()).get("user");
      await read("for-all", { cache: "force-cache" });
      return <p>{await pieces(user)}</p>;
    };`,
});
const [first, second] = [await buildVersion(root), await buildVersion(root, { "public/new.txt": "new" })];
const fleet = createFleet();
const SYDNEY = { "mf-cf-blob": JSON.stringify({ continent: "OC", longitude: "151", colo: "SYD" }) };

const visit = async (url, headers = {}) => expect(await (await fetch(url, { headers })).text()).toContain("<p>none,");
const readsOf = (name) => [1, 2, 3].map((index) => upstream.readsOf(`${name}-${index}`));
/** Lists are written after the reply, and nothing outside shows when. */
const settle = () => sleep(2500);

test("after a deploy, a faraway render gets all its stored data, also on a route that never read it", async () => {
  const [, home] = await fleet.deploy([first, first]);
  for (const path of ["cached/page", "dynamic?name=query", "dynamic?name=elsewhere"]) await visit(`${home}/${path}`);
  await settle();
  const [, far] = await fleet.deploy([second, second]);
  for (const path of ["cached/page", "dynamic?name=query", "cached/elsewhere"]) await visit(`${far}/${path}`, SYDNEY);
  expect(["page", "query", "elsewhere"].map(readsOf).flat()).toEqual(Array(9).fill(1));
});

test("stored data that no list foretells is fetched anew far away, unless a setting says otherwise", async () => {
  const [, home] = await fleet.deploy([second, second]);
  for (let user = 0; user < 20; user++) await visit(`${home}/user`, { user: `user${user}` });
  await settle();
  for (const [user, vars] of [["user17"], ["user18", { SELVAGE_ONE_FAR_TRIP: "false" }]]) {
    const [, far] = await fleet.deploy([second, second], { vars });
    await visit(`${far}/user`, { ...SYDNEY, user });
  }
  expect([readsOf("user17"), readsOf("user18")]).toEqual([
    [2, 2, 2],
    [1, 1, 1],
  ]);
});
