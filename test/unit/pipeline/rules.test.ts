import * as fc from "fast-check";
import { expect, test } from "vitest";
import { parseOptions } from "../../../build/project/config/schema.ts";
import { compileRules } from "../../../build/features/requests/rules.ts";
import { fillDestination, fillHeader, fillRewrite } from "../../../protocol/rules/destination.ts";
import { matchRule } from "../../../protocol/rules/match.ts";

const compile = (config) =>
  compileRules({ config: parseOptions(config, "next.config.js"), configFile: "next.config.js" });

function follow(rule, href: string, { fill = fillDestination, headers = {} } = {}) {
  const { origin, pathname, search } = new URL(href, "https://shop.example");
  const [compiled] = compile({ rewrites: [rule] }).afterFiles;
  const captures = matchRule(compiled, pathname, { origin, search, headers: new Headers(headers) });
  const to = captures && fill(compiled.destination, captures, search);
  return to && to.origin + to.pathname + to.search + to.hash;
}

test.each([
  ["/old/:rest*", "/new/:rest*", "/old", "/new"],
  ["/old/:rest*", "/:rest*", "/old", "/"],
  ["/old/:rest*", "/new/:rest*#top", "/OLD/a/b%20c?x=1", "/new/a/b%20c?x=1#top"],
  ["/post-:id(\\d+)", "/posts?id=:id", "/post-7?id=1&x=2", "/posts?x=2&id=7"],
  ["/s/:term", "/search?q=:term", "/s/a&b+c", "/search?q=a%26b%2Bc"],
  ["/café", "/thé", "/caf%C3%A9", "/th%C3%A9"],
  ["/a/:x", "http://127.0.0.1:8080/:x", "/a/b", "http://127.0.0.1:8080/b"],
  ["/mail", "mailto:me@shop.example", "/mail", "mailto:me@shop.example"],
  ["/english\\(default\\)/:slug", "/en/:slug", "/english(default)/a", "/en/a"],
])("%s to %s takes %s to %s", (source, destination, from, to) => {
  expect(follow({ source, destination }, from)).toBe(to);
});

test("a rewrite passes on captures that its path does not use", () => {
  expect(follow({ source: "/a/:rest*", destination: "/b?k=1" }, "/a/x/y", { fill: fillRewrite })).toBe(
    "/b?rest=x&rest=y&k=1",
  );
});

test("host and cookie conditions capture", () => {
  const has = [
    { type: "host", value: "(?<sub>\\w+)\\.example" },
    { type: "cookie", key: "plan" },
  ];
  const rule = { source: "/", has, destination: "/:sub/:plan" };
  expect(follow(rule, "/", { headers: { cookie: "xplan=1; plan=a%20b" } })).toBe("/shop/a%20b");
  expect(follow(rule, "/")).toBeUndefined();
});

test("nothing that a visitor sends leads out of the destination's origin or folder", async () => {
  const text = fc
    .array(fc.constantFrom("/", "\\", "..", ".", "%2e", "@", "#", "?", ":", "other.test", "\t"))
    .map((parts) => parts.join(""));
  const has = [{ type: "query", key: "v", value: "(?<v>[^]*)" }];
  const holds = (value: string) => {
    const to = (destination: string) =>
      follow({ source: "/", has, destination }, `/?${new URLSearchParams({ v: value })}`);
    const resolve = (href: string) => new URL(href, "https://shop.example");
    expect(resolve(to("/:v") ?? "/").origin).toBe("https://shop.example");
    expect(resolve(to("/open/:v") ?? "/open").pathname).toMatch(/^\/open(\/|$)/);
    expect(resolve(to("https://:v.shop.example/") ?? "https://a.shop.example").hostname).toMatch(/\.shop\.example$/);
  };
  await fc.assert(fc.property(text, holds), { numRuns: 200 });
});

test("a captured value cannot break out of a header, and other colons stay", () => {
  const captures = new Map([["v", { text: "a\r\nset-cookie: b", isEncoded: false }]]);
  expect(fillHeader("img-src data:image https://x.test:8080 :v", captures)).toBe(
    "img-src data:image https://x.test:8080 a%0D%0Aset-cookie: b",
  );
});

test("a faulty rule is refused by name", () => {
  expect(() => compile({ rewrites: [{ source: "/a/(", destination: "/b" }] })).toThrow(
    /next.config.js: the rule for "\/a\/\("/,
  );
  expect(() => compile({ rewrites: [{ source: "/a", destination: "/:b" }] })).toThrow(
    /uses :b, which "\/a" does not capture/,
  );
  expect(() => compile({ redirects: [{ source: "/a", destination: "/b" }] })).toThrow(
    /`redirects\[0\]`.*needs `permanent`/,
  );
});
