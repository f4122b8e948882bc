import { expect, test } from "vitest";
import { ROOT_LAYOUT } from "../../support/app.ts";
import { serveApp } from "../../support/server.ts";

const app = await serveApp({
  ...ROOT_LAYOUT,
  "wrangler.jsonc": JSON.stringify({
    vars: { SHOP: "linen" },
    durable_objects: { bindings: [{ name: "ROOMS", class_name: "Room" }] },
    exports: { Room: { type: "durable-object", storage: "sqlite" } },
  }),
  "next.config.mjs": `import { initOpenNextCloudflareForDev } from "@opennextjs/cloudflare"; initOpenNextCloudflareForDev(); export default {};`,
  "selvage.worker.ts": `
    import { DurableObject } from "cloudflare:workers";
    import app, { revalidatePath, revalidateTag } from "selvage/worker";
    export class Room extends DurableObject {
      async close() { await revalidatePath("/"); return "closed"; }
    }
    export default {
      async fetch(request, env, context) {
        if (request.url.endsWith("/close")) return new Response(await env.ROOMS.getByName("a").close());
        return app.fetch(request, env, context);
      },
      scheduled: () => revalidateTag("stock"),
    };`,
  "app/page.tsx": `import { unstable_cache } from "next/cache";
    const stock = unstable_cache(async () => crypto.randomUUID(), [], { tags: ["stock"] });
    export default async () => <p>{await stock()}</p>;`,
  "app/context/route.ts": `import { getCloudflareContext } from "@opennextjs/cloudflare";
    export async function GET() {
      const { env, cf, ctx } = await getCloudflareContext({ async: true });
      ctx.waitUntil(Promise.resolve());
      return Response.json([env.SHOP, getCloudflareContext().env.SHOP, typeof cf.colo]);
    }`,
});

const stock = async () => /<p>(.*?)</.exec(await app.text("/"))[1];

test("a cron trigger of the app's own entry invalidates a tag", async () => {
  const before = await stock();
  expect(await stock()).toBe(before);
  expect((await app.harness.getWorker().scheduled({ cron: "* * * * *" })).outcome).toBe("ok");
  expect(await stock()).not.toBe(before);
});

test("the app's own Durable Object invalidates a path", async () => {
  const before = await stock();
  expect(await app.text("/close")).toBe("closed");
  await expect.poll(stock).not.toBe(before);
});

test("getCloudflareContext works without OpenNext installed", async () => {
  expect(await (await app.fetch("/context")).json()).toEqual(["linen", "linen", "string"]);
});
