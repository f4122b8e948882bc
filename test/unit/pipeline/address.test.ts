import * as fc from "fast-check";
import { expect, test } from "vitest";
import { parseAddress, resolvePath, withoutParameter, withPreferredSlash } from "../../../protocol/rules/address.ts";

const pieces = ["/", "/", "a", "B", ".", "..", "%2e", "%2F", "%41", "%", "\\", "é", "%C3%A9", "@", "%40", "docs", ";"];
const paths = fc.array(fc.constantFrom(...pieces), { maxLength: 8 }).map((parts) => `/${parts.join("")}`);
const parse = (path: string, basePath = "") => parseAddress(resolvePath(path), "", basePath);

test("the shortcut for plain paths agrees with the URL parser", async () => {
  await fc.assert(fc.property(paths, (path) => resolvePath(path) === new URL(`http://host${path}`).pathname));
});

test("a canonical path is its own canonical form, holds no dot segment and cannot name a host", async () => {
  const holds = (path: string) => {
    const address = parse(path);
    if (!address) return;
    expect(parse(address.pathname)).toEqual(address);
    expect(new URL(address.pathname, "http://host").href).toBe(`http://host${address.pathname}`);
  };
  await fc.assert(fc.property(paths, holds), { numRuns: 2000 });
});

test("spellings of one path meet, and an encoded slash stays in its segment", () => {
  expect(parse("/%64ocs/x/../%61%40b", "/docs")).toEqual({ pathname: "/docs/a@b", search: "", segments: ["a@b"] });
  expect(parse("/a%2fb")).toMatchObject({ pathname: "/a%2Fb", segments: ["a/b"] });
  expect(parse("/docsy", "/docs").segments).toBeUndefined();
  expect(parse("/%E0%A4%A")).toBeUndefined();
});

test.each([
  ["/a/", false, "/a"],
  ["/", false, "/"],
  ["/a", true, "/a/"],
  ["/a.txt/", true, "/a.txt"],
  ["/.well-known/thing", true, "/.well-known/thing"],
])("%s with trailingSlash %s becomes %s", (path, trailingSlash, expected) => {
  expect(withPreferredSlash(path, trailingSlash)).toBe(expected);
});

test("removing the navigation marker keeps the spelling of the rest", () => {
  expect(withoutParameter("?a=%20+&_rsc=1&x_rsc=2&b", "_rsc")).toBe("?a=%20+&x_rsc=2&b");
  expect(withoutParameter("?_rsc", "_rsc")).toBe("");
});
