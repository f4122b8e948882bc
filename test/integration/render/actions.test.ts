import { readFileSync } from "node:fs";
import { SourceMap } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { ROOT_LAYOUT } from "../../support/app.ts";
import { serveApp, serveMock } from "../../support/server.ts";

let runs = 0;
const upstream = await serveMock((_, response) => response.end(String(++runs)));
const app = await serveApp({
  ...ROOT_LAYOUT,
  "next.config.mjs": `export default { experimental: { serverActions: { bodySizeLimit: "2kb", allowedOrigins: ["*.partner.test"] } } };`,
  "app/actions.ts": `"use server";
export async function save(text) {
  await fetch("${upstream}");
  if (text === "fail") throw new Error("confidential");
  return "saved";
}
const changes = async function* () {
  const seen = new Set();
  for (let polls = 0; polls < 4; polls++) seen.add(await (await fetch("${upstream}")).text());
  yield seen.size === 4 ? "changed" : "stuck";
};
export async function watch(kind) {
  const source = changes();
  if (kind === "generator") return source;
  if (kind === "nested") return { updates: [source] };
  const pump = async (controller) => (controller.enqueue((await source.next()).value), controller.close());
  return new ReadableStream({ [kind]: (controller) => void pump(controller) }, { highWaterMark: 0 });
}`,
  "app/page.tsx": `import { save } from "./actions"; export default () => <form action={save}><h1>Form</h1></form>;`,
});
const id = /\$ACTION_ID_([^"]+)/.exec(await app.text("/"))[1];

const post = (body, headers = {}) =>
  app.fetch("/", { method: "POST", body, duplex: "half", headers: { "next-action": id, ...headers } });
const form = (fields) => Object.entries(fields).reduce((data, pair) => (data.append(...pair), data), new FormData());
const postForm = (fields, headers) => app.fetch("/", { method: "POST", body: form(fields), headers });
const unannounced = (text) => new Blob([text]).stream();

test.each([
  ["a foreign origin", () => post("[]", { origin: "https://elsewhere.test" }), 403],
  ["the null origin", () => post("[]", { origin: "null" }), 403],
  ["a host that only ends like an allowed one", () => post("[]", { origin: "https://a.notpartner.test" }), 403],
  ["a host two labels below a wildcard", () => post("[]", { origin: "https://a.b.partner.test" }), 403],
  [
    "a foreign origin that names itself as the forwarded host",
    () => post("[]", { origin: "https://a.test", "x-forwarded-host": "a.test" }),
    403,
  ],
  [
    "a form from a foreign origin",
    () => postForm({ [`$ACTION_ID_${id}`]: "" }, { origin: "https://elsewhere.test" }),
    403,
  ],
  ["an unknown module", () => post("[]", { "next-action": "nowhere#save" }), 404],
  ["an unknown export", () => post("[]", { "next-action": id.replace("#save", "#constructor") }), 404],
  ["an id that is no id", () => post("[]", { "next-action": "__proto__" }), 404],
  ["a form with an unknown action", () => postForm({ "$ACTION_ID_nowhere#save": "" }), 404],
  ["an oversized body", () => post(JSON.stringify(["x".repeat(3000)])), 413],
  ["an oversized body without a length", () => post(unannounced(JSON.stringify(["x".repeat(3000)]))), 413],
  ["a body that is no JSON", () => post("{"), 400],
  ["a body that is no list of arguments", () => post('{"length":1e9}'), 400],
  ["a broken multipart body", () => post("--x\r\nbroken", { "content-type": "multipart/form-data; boundary=x" }), 400],
  ["broken hints", () => post("[]", { "x-selvage-hints": "{" }), 400],
])("%s is refused before the action runs", async (_, send, status) => {
  const before = runs;
  expect((await send()).status).toBe(status);
  expect(runs).toBe(before);
});

test("the site's own origin and an allowed one may post", async () => {
  for (const origin of [app.origin, "https://shop.partner.test"])
    expect(await (await post('["a"]', { origin })).text()).toContain("saved");
});

test("a failure shows a digest, and the log has its message and line", async () => {
  const response = await post('["fail"]');
  const body = await response.text();
  expect([response.status, body]).toEqual([500, expect.not.stringContaining("confidential")]);
  const digest = /"digest":"(\w+)"/.exec(body)[1];
  await expect.poll(app.logs).toMatch(new RegExp(`digest ${digest}.*confidential`));

  // Wrangler and Cloudflare apply the source maps to logs.
  const [, chunk, line, column] = /confidential\n.*\((file:.*):(\d+):(\d+)\)/.exec(app.logs());
  const map = new SourceMap(JSON.parse(readFileSync(new URL(`${chunk}.map`), "utf8")));
  const { fileName, lineNumber } = map.findOrigin(Number(line), Number(column));
  expect([fileURLToPath(new URL(fileName, chunk)), lineNumber]).toEqual([join(app.root, "app/actions.ts"), 4]);
});

test.each(["start", "pull", "generator", "nested"])("a stream that an action returns can poll: %s", async (kind) => {
  const response = await post(JSON.stringify([kind]), { "next-action": id.replace("#save", "#watch") });
  expect(await response.text()).toContain("changed");
});

test("a post that calls no action gets the page", async () => {
  const response = await app.fetch("/", {
    method: "POST",
    body: new URLSearchParams({ paid: "1" }),
    headers: { origin: "https://bank.test" },
  });
  expect(await response.text()).toContain("<h1>Form</h1>");
});
