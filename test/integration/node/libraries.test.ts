import { expect, test } from "vitest";
import { ROOT_LAYOUT } from "../../support/app.ts";
import { serveApp, serveMock } from "../../support/server.ts";

let release: () => void;
const released = new Promise<void>((resolve) => (release = resolve));
let [isHeld, asked] = [false, 0];
const upstream = await serveMock(async (_, response) => {
  asked++;
  if (isHeld) await released;
  response.end("settings");
});
const route = (top: string, value: string) => `${top}\nexport const POST = async (request) => Response.json(${value});`;

/** Made by the native packages, from the password "linen". */
const HASHES = [
  "$2b$04$w3TxHd55pSnvEjiHGeWRuOBvVFL2oCILOLye2KBuzGDQOgt7eByQi",
  "$argon2id$v=19$m=1024,t=3,p=4,data=eA$+bzalvxSP5epuelugFZB2A$J1NxWgXG+mj8yicYLOnrF7Z9X+2w0+45G06ABYDPij0",
  "$argon2id$v=19$m=512,t=2,p=1$fXW1U+hO749MJbp4no8EUA$eV4KZiX7Hk61uYfKU1DCHHjHGIOhYmh3cz6ndLdPbpg",
];

const app = await serveApp({
  ...ROOT_LAYOUT,
  "proxy.js": `export const config = { matcher: "/gate" };
    const word = await new Promise((done) => setTimeout(done, 5, "open"));
    export const proxy = () => new Response(word);`,
  "lib/settings.js": `globalThis.order = ["settings"];
    export const settings = fetch("${upstream}", { cache: "no-store" }).then((it) => it.text());`,
  "app/early/route.js": `import "../../lib/settings"; export const POST = () => new Response("Started");`,
  "app/late/route.js": route(`import { settings } from "../../lib/settings";`, "await settings"),
  "app/top/route.js": route(
    `import { setTimeout as sleep } from "node:timers/promises"; import { Readable } from "node:stream";
    import { text } from "node:stream/consumers"; import { headers } from "next/headers";
    const piped = await new Response(new Blob(["web"]).stream().pipeThrough(new TransformStream())).text();
    const values = [piped, await text(Readable.from(["node"])), await sleep(1, "timer"), await new Promise((done) => setImmediate(done, "next"))];
    const visitor = await (async () => headers())().then(() => "seen", () => "hidden");`,
    "[...values, visitor]",
  ),
  "app/kept/route.js": route(
    `import { AsyncLocalStorage } from "node:async_hooks";
    const [outside, { signal }, headers] = [AsyncLocalStorage.snapshot(), new AbortController(), new Headers({ a: "b" })];
    const key = await crypto.subtle.generateKey({ name: "HMAC", hash: "SHA-256" }, false, ["sign"]);`,
    `[outside(() => 1), (await fetch("${upstream}", { signal, headers })).status, (await crypto.subtle.sign("HMAC", key, new Uint8Array(1))).byteLength]`,
  ),
  "app/ticking/page.js": `"use client"; const word = await new Promise((done) => setTimeout(done, 1, "ticked")); export default () => <p>{word}</p>;`,
  "app/templates/route.js": route(
    `import Ajv from "ajv"; import ejs from "ejs"; import Handlebars from "handlebars"; import _ from "lodash"; import template from "lodash/template";
    const validate = new Ajv().compile({ type: "object", properties: { age: { type: "integer", minimum: 18 } } });`,
    `[validate({ age: 20 }), validate({ age: 3 }) || validate.errors[0].message,
      Handlebars.compile("{{#each it}}[{{this}}]{{/each}}")({ it: ["a&b", "c"] }),
      ejs.render("<% for (const n of it) { %><%= n %>;<% } %>", { it: ["<", 2] }),
      await ejs.render("<%= await it %>", { it: Promise.resolve("async") }, { async: true }),
      _.template("<%- it %>!")({ it: "<" }), template("<%= it %>?")({ it: 1 })]`,
  ),
  "app/made/route.js": route(
    `const AsyncFunction = Object.getPrototypeOf(async function () {}).constructor; const outer = 40;
    const attempt = (work) => { try { return work(); } catch (error) { return error.name; } };`,
    `[((inner) => eval("outer + inner"))(2), (0, eval)("var a = 2; a * 3;"), await Reflect.construct(AsyncFunction, ["a", "return await a"])(7),
      (async () => {}).constructor === AsyncFunction, Function("return typeof window + typeof exports")(), Function("return this")() === globalThis,
      attempt(() => new Function(String("a b"))), ...(await request.json()).map((key) => attempt(() => ({})[key][key]("return 1")()))]`,
  ),
  "app/probe/route.js": route(
    `import { z } from "zod"; let mayCompile = true; try { new Function(""); } catch { mayCompile = false; }`,
    `[mayCompile, z.object({ a: z.number() }).parse({ a: 1 }), z.core.util.allowsEval.value]`,
  ),
  "app/hashes/route.js": route(
    `import bcrypt from "bcrypt"; import argon2 from "argon2"; import { hash, verify } from "@node-rs/argon2";
    const [b, a, r] = ${JSON.stringify(HASHES)}; const cheap = { memoryCost: 64, timeCost: 1, parallelism: 1 };
    const check = (word) => Promise.all([bcrypt.compare(word, b), argon2.verify(a, word), verify(r, word)]);`,
    `[await check("linen"), await check("wool"), await Promise.all([bcrypt.compare("x", await bcrypt.hash("x", 4)), verify(await argon2.hash("x", cheap), "x"), argon2.verify(await hash("x", cheap), "x")])]`,
  ),
  "app/logs/route.js": route(
    `import pino from "pino"; import { debuglog } from "node:util"; const logger = pino({ transport: { target: "pino-loki" } });`,
    `(debuglog("loom")("a debug line"), logger.info("a pino line"), debuglog("loom").enabled)`,
  ),
});
const post = async (path: string, body?: unknown) => {
  const response = await app.fetch(path, { method: "POST", body: JSON.stringify(body) });
  expect(response.status, app.logs()).toBe(200);
  return response.json();
};

test("the top level of a module may use timers, streams and await, and cannot see a visitor", async () => {
  expect(await post("/top")).toEqual(["web", "node", "timer", "next", "hidden"]);
  expect(await Promise.all([1, 2, 3].map(() => app.text("/gate")))).toEqual(["open", "open", "open"]);
  expect(await app.text("/ticking")).toContain("<p>ticked</p>");
});

test("what a module makes while it loads serves later requests too", async () => {
  for (const _ of [1, 2]) expect(await post("/kept")).toEqual([1, 200, 32]);
});

test("what a module starts outlasts the request that loaded it, and others wait for it", async () => {
  [isHeld, asked] = [true, 0];
  expect(await app.text("/early", { method: "POST" })).toBe("Started");
  const waiting = [post("/late"), post("/late")];
  await expect.poll(() => asked).toBe(1);
  release();
  expect([await Promise.all(waiting), asked]).toEqual([["settings", "settings"], 1]);
});

test("Ajv, Handlebars, EJS and lodash compile at request time", async () => {
  expect(await post("/templates")).toEqual([true, "must be >= 18", "[a&amp;b][c]", "&lt;;2;", "async", "&lt;!", "1?"]);
});

test("Function and eval work where code names them, and the real constructor stays dead", async () => {
  expect(await post("/made", ["constructor"])).toEqual([
    42,
    6,
    7,
    true,
    "undefinedundefined",
    true,
    "SyntaxError",
    "EvalError",
  ]);
});

test("code that only probes for eval is told no", async () => {
  expect(await post("/probe")).toEqual([false, { a: 1 }, false]);
});

test("hashes of the native bcrypt and argon2 verify", async () => {
  const all = (value: boolean) => [value, value, value];
  expect(await post("/hashes")).toEqual([all(true), all(false), all(true)]);
});

test("a transport of pino writes to the console, and debuglog is quiet", async () => {
  expect(await post("/logs")).toBe(false);
  await expect.poll(app.logs).toMatch(/pino-loki cannot run in a Worker[^]*"msg":"a pino line"/);
  expect(app.logs()).not.toContain("a debug line");
});
