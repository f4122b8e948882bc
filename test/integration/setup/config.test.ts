import { expect, test } from "vitest";
import { buildApp, ROOT_LAYOUT } from "../../support/app.ts";

const build = (files) => buildApp({ ...ROOT_LAYOUT, "app/page.tsx": "export default () => null;", ...files });

test("an option without an effect warns by name, and one without a meaning here does not", async () => {
  const config = `module.exports = { webpack: (it) => it, basepath: "/a", experimental: { ppr: true, serverActions: true }, transpilePackages: ["a"], i18n: null };`;
  const { code, output } = await build({ "next.config.js": config });
  expect(code).toBe(0);
  expect([...output.matchAll(/next.config.js: `(.*?)`/g)].map((match) => match[1])).toEqual([
    "webpack",
    "basepath",
    "experimental.ppr",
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
