import { expect, test } from "vitest";
import { buildApp, ROOT_LAYOUT } from "../../support/app.ts";
import { serveApp } from "../../support/server.ts";

const build = (files) => buildApp({ ...ROOT_LAYOUT, "app/page.tsx": "export default () => null;", ...files });

test("an option without an effect warns by name, and one without a meaning here does not", async () => {
  const config = `module.exports = { webpack: (it) => it, basepath: "/a", experimental: { ppr: true, serverActions: true }, transpilePackages: ["a"], i18n: null };`;
  const { code, output } = await build({ "next.config.js": config });
  expect(code).toBe(0);
  expect([...output.matchAll(/next.config.js: `(.*?)`/g)].map((match) => match[1])).toEqual([
    "basepath",
    "experimental.ppr",
  ]);
});

test("values that Next.js lets pass build, and defaultConfig holds its defaults", async () => {
  const app = await serveApp({
    "next.config.mjs": `export default (phase, { defaultConfig }) => ({
      ...defaultConfig,
      pageExtensions: [...defaultConfig.pageExtensions, "mjs"],
      assetPrefix: null,
      trailingSlash: "yes",
      env: { LANGUAGES: ["en", "fi"], COUNT: 2, WIDTH: defaultConfig.images.deviceSizes[0] },
      images: { loader: "akamai", path: "/", domains: null },
      turbopack: { resolveAlias: { canvas: false } },
      experimental: { ...defaultConfig.experimental, serverActions: { allowedOrigins: [process.env.NOT_SET] } },
      redirects: () => [
        { source: "/a/", has: [{ type: "host", key: "host", value: "127.0.0.1" }], destination: "/b/", permanent: true, statusCode: 301 },
        { source: "/c/", destination: "d", permanent: false },
      ],
    });`,
    "app/values/route.mjs": `import canvas from "canvas";
      export const GET = () => Response.json([process.env.LANGUAGES[1], process.env.COUNT + 1, process.env.WIDTH, canvas]);`,
  });
  expect(await (await app.fetch("/values/")).json()).toEqual(["fi", 3, 640, {}]);
  expect([(await app.fetch("/values")).status, (await app.fetch("/a/")).status]).toEqual([308, 301]);
  expect((await app.fetch("/c/")).headers.get("location")).toBe("d");
  expect([...app.output.matchAll(/next.config.mjs: `(.*?)[`:]/g)].map((match) => match[1])).toEqual([
    "trailingSlash",
    "experimental.serverActions.allowedOrigins[0]",
    "images.loader",
  ]);
});

test.each([
  [{ "next.config.mjs": `export default { basePath: "docs/" };` }, 'next.config.mjs: `basePath` is "docs/": must be'],
  [
    { "next.config.ts": `import "absent-plugin"; export default {};` },
    /next.config.ts could not be loaded: .*absent-plugin/,
  ],
  [{ "next.config.js": `module.exports = 3;` }, "its default export is no object"],
  [{ ".env": Buffer.from("NAME=caf\xe9", "latin1") }, ".env: this file is not UTF-8"],
  [{ "tsconfig.json": Buffer.from("\uFEFF{}", "utf16le") }, "tsconfig.json: this file is saved as UTF-16"],
  [{ ".env": "A=x$B", ".env.local": "B=${A}" }, ".env: A refers to itself (A → B → A)"],
  [
    { "next.config.js": Buffer.from("\uFEFFexport default {}", "utf16le") },
    "next.config.js: this file is saved as UTF-16",
  ],
  [
    { "next.config.js": Buffer.from("exports.env = { A: '\xe9' }", "latin1") },
    "next.config.js: this file is not UTF-8",
  ],
  [{ "package.json": Buffer.from("\uFEFF{}", "utf16le") }, "package.json: this file is saved as UTF-16"],
  [{ "wrangler.toml": 'name = "a"\nmain' }, "wrangler.toml:2: this is not valid TOML"],
  [{ "jsconfig.json": `{\n  "compilerOptions" {} }` }, "jsconfig.json:2: this is not valid JSON"],
  [
    { "postcss.config.js": `module.exports = { plugins: { absent: {} } };` },
    /postcss.config.js could not be loaded: .*absent/,
  ],
])("a faulty file stops the build with its name and no stack: %#", async (files, message) => {
  const { code, output } = await build(files);
  expect(code).toBe(1);
  expect(output).toMatch(message);
  expect(output).not.toMatch(/^\s+at /m);
});
