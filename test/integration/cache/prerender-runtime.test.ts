// The build starts workerd by itself, and must give a page what Wrangler would.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "jsonc-parser";
import { expect, test } from "vitest";
import { ROOT_LAYOUT, selvage, writeApp } from "../../support/app.ts";

const ODD = 'a "b" \\ \n\t é 😀 \u0001f # $x';
const root = writeApp(
  {
    ...ROOT_LAYOUT,
    "empty.txt": "",
    'notes/é "1".txt': "note",
    "app/page.tsx": `import { readFileSync } from "node:fs"; import { env } from "cloudflare:workers";
      export default async () => {
        await caches.default.put("https://site.invalid/", new Response("x", { headers: { "cache-control": "max-age=9" } }));
        const cached = [await caches.default.match("https://site.invalid/"), await caches.default.delete("https://site.invalid/")];
        const files = [readFileSync("empty.txt", "utf8"), readFileSync('notes/é "1".txt', "utf8")];
        const values = [env.TEXT, env.OBJECT, process.env.FROM_SHELL, env.BOTH, new Date(0).getHours()];
        console.log("SEEN", JSON.stringify({ cached, files, values }));
        return "home";
      };`,
  },
  "my sité",
);
await selvage(root, ["init"]);
const config = parse(readFileSync(join(root, "wrangler.jsonc"), "utf8"));

function buildWith(more, env?) {
  writeFileSync(join(root, "wrangler.jsonc"), JSON.stringify({ ...config, ...more }));
  return selvage(root, ["build"], env);
}

test("a page gets its variables and files as they are, UTC, and a Cache API that keeps nothing", async () => {
  const vars = { TEXT: ODD, OBJECT: { list: [ODD, 1] }, BOTH: "config" };
  const { output } = await buildWith(
    { vars, compatibility_flags: [...config.compatibility_flags, "nodejs_compat"] },
    { FROM_SHELL: ODD, BOTH: "shell", TZ: "Asia/Tokyo" },
  );
  expect(JSON.parse(/^SEEN (.*)/m.exec(output)?.[1] ?? JSON.stringify(output))).toEqual({
    cached: [null, false],
    files: ["", "note"],
    values: [ODD, vars.OBJECT, ODD, "config", 0],
  });
  expect(readdirSync(join(root, ".selvage/worker")).join()).not.toContain("capnp");
});

test("a flag that workerd refuses is named once", async () => {
  const { code, output } = await buildWith({ compatibility_flags: ["no_such_flag"] });
  expect([code, output.match(/no_such_flag/g)?.length]).toEqual([1, 1]);
  expect(output).toContain("compatibility_flags");
});
