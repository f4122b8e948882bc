// The measured routes, and the checks a target must pass before it is timed.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";

export const routes = [
  { name: "static", path: "/", kind: "cached", texts: ["<h1>Cloth by the metre</h1>", "Subscribe", "</html>"] },
  {
    name: "static, sidebar",
    path: "/docs/getting-started",
    kind: "cached",
    texts: ["<h1>Getting started</h1>", ">Storing lace</a>", "</html>"],
  },
  { name: "ISR, built", path: "/products/1", kind: "cached", texts: ["<p>Item 1, ", "</html>"] },
  { name: "ISR, on demand", path: "/products/150", kind: "cached", texts: ["<p>Item 150, ", "</html>"] },
  { name: "dynamic, small", path: "/status", kind: "dynamic", texts: ["<h1>The shop is open</h1>", "</html>"] },
  {
    name: "dynamic, large",
    path: "/search",
    kind: "dynamic",
    texts: ["<h1>200 fabrics found</h1>", 'href="/products/200"', "</html>"],
  },
  {
    name: "dynamic, sidebar",
    path: "/docs/stock",
    kind: "dynamic",
    texts: ["<h1>Metres in stock</h1>", ">Storing lace</a>", "</html>"],
  },
  { name: "JSON handler", path: "/api/products", kind: "dynamic", texts: ['"name":"Indigo linen twill"'] },
  { name: "public file", path: "/logo.svg", kind: "file", texts: ["Loom and Thread logo"] },
];

// Frameworks answer crawlers differently, so every request looks like a browser's.
export const headers = {
  "user-agent": "Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0.0.0 Safari/537.36",
  accept: "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8",
  "accept-encoding": "gzip, br",
};

export const get = (origin, route) =>
  fetch(origin + route.path, { headers, redirect: "manual", signal: AbortSignal.timeout(60_000) });

/** One checked response. The stamp is a random number that the app draws on every render. */
export async function sample(origin, route) {
  const response = await get(origin, route);
  const body = await response.text();
  assert.equal(response.status, 200, `${route.path} answered ${response.status}`);
  for (const text of route.texts) assert.ok(body.includes(text), `${route.path} lacks ${text}`);
  const stamp = body.match(/stamp-\d{12}/)?.[0];
  assert.ok(stamp || route.kind === "file", `${route.path} has no stamp`);
  return { stamp, bytes: Buffer.byteLength(body) };
}

/** Fills the cache, then checks that a cached route repeats itself and a dynamic one does not. */
export async function verify(origin, route) {
  await sample(origin, route);
  if (route.kind === "cached") await sleep(500); // The cache may be written after the response.
  const samples = [await sample(origin, route), await sample(origin, route), await sample(origin, route)];
  const renders = new Set(samples.map(({ stamp }) => stamp)).size;
  if (route.kind === "dynamic")
    assert.equal(renders, samples.length, `${route.path} is dynamic but repeated a response`);
  else assert.equal(renders, 1, `${route.path} should be cached but was rendered again`);
  return samples[0];
}

/** Checks a response against the one `verify` saw, after load or a restart. */
export async function verifyAgain(origin, route, before) {
  const { stamp } = await sample(origin, route);
  if (route.kind === "dynamic")
    assert.notEqual(stamp, before.stamp, `${route.path} is dynamic but repeated a response`);
  else assert.equal(stamp, before.stamp, `${route.path} should be cached but was rendered again`);
}
