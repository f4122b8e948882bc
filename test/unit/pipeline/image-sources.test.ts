import { expect, test } from "vitest";
import { parseOptions } from "../../../build/project/config/schema.ts";
import { optimizerSettings } from "../../../build/features/images/image-settings.ts";
import { refuseRemote } from "../../../protocol/content/images.ts";

const refusal = (images, href: string) =>
  refuseRemote(new URL(href), optimizerSettings({ config: parseOptions({ images }, "") }));

test("no remote source is allowed by default", () => {
  expect(refusal({}, "https://cdn.example/a.png")).toMatch(/remotePatterns/);
});

test("every part of a pattern must match", () => {
  const images = { remotePatterns: [new URL("https://**.cdn.example/photos/**")] };
  expect(refusal(images, "https://a.b.cdn.example/photos/x/y.png")).toBeUndefined();
  for (const href of [
    "http://a.cdn.example/photos/y.png",
    "https://a.cdn.example:8443/photos/y.png",
    "https://a.cdn.example.other.test/photos/y.png",
    "https://a.cdn.example/photos/../y.png",
    "https://a.cdn.example/photos/y.png?v=1",
  ]) {
    expect(refusal(images, href), href).toMatch(/remotePatterns/);
  }
});

test.each([
  "localhost",
  "127.1",
  "0x7f000001",
  "10.0.0.8",
  "172.20.1.1",
  "192.168.0.1",
  "[::1]",
  "[::ffff:10.0.0.1]",
  "[fd00::1]",
])("the local address %s is refused even where a pattern takes it", (host) => {
  const remotePatterns = [{ hostname: "**" }];
  expect(refusal({ remotePatterns }, `http://${host}/a.png`)).toMatch(/local address/);
  expect(refusal({ remotePatterns, dangerouslyAllowLocalIP: true }, `http://${host}/a.png`)).toBeUndefined();
});
