import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readBuildScript } from "../../build/project/build-script.ts";
import { readEnvFiles } from "../../build/project/env-files.ts";
import { unsupportedOptions } from "../../build/project/support/option-support.ts";
import { checkout, exec, temporaryFolder, writeFiles } from "../support/app.ts";

function folderWith(files) {
  const root = temporaryFolder();
  writeFiles(root, files);
  return root;
}

test("references in .env files resolve in any order and across files", () => {
  const root = folderWith({
    ".env.local": "URL=http://$HOST:${PORT}/$PATH_NAME\nPORT=8080",
    ".env":
      "HOST=${NAME}.test\nNAME=shop\nPORT=1\nPRICE=\\$5\nCOPY=$PRICE\nOWN=${OWN:-${NAME}}\nSHELL_WINS=$SHELL_WINS",
  });
  expect(readEnvFiles(root, [".env.local", ".env"], { SHELL_WINS: "a$b" })).toEqual({
    URL: "http://shop.test:8080/",
    PORT: "8080",
    HOST: "shop.test",
    NAME: "shop",
    PRICE: "$5",
    COPY: "$5",
    OWN: "shop",
    SHELL_WINS: "a$b",
  });
});

test.each([
  [{ build: "next build" }, [[], "next build", []]],
  [
    { build: `echo "a && b" && dotenv -- next build && b || true` },
    [[`echo "a && b"`], "dotenv -- next build", ["b || true"]],
  ],
  [{ build: "run-s build:*", "build:a": "a", "build:b": "next build" }, [["npm run build:a"], "next build", []]],
  [
    { build: "yarn site && next-sitemap", presite: "a", site: "next build" },
    [["npm run presite"], "next build", ["next-sitemap"]],
  ],
  [{ build: "next build && cp -r .next/static out" }, [[], "next build", []]],
  [{ build: "npm run build" }, undefined],
  [{ build: "node build.js" }, undefined],
])("the steps of the build script %j", (scripts, steps) => {
  const script = readBuildScript(folderWith({ "package.json": JSON.stringify({ scripts }), "package-lock.json": "" }));
  expect(script && [script.before, script.build, script.after]).toEqual(steps);
});

test("nobody is told to remove mdxRs, which @next/mdx honours by itself", () => {
  expect(unsupportedOptions({ experimental: { mdxRs: { mdxType: "gfm" } } }, "mdxRs")).toEqual([]);
});

test.runIf(process.platform === "linux")("sharp loads where Yarn 1 has parted it from its library", async () => {
  const root = temporaryFolder();
  const [binding, library] = [`@img/sharp-linux-${process.arch}`, `@img/sharp-libvips-linux-${process.arch}`];
  const copy = (name, to = name) =>
    cpSync(join(checkout, "node_modules", name), join(root, "node_modules", to), { recursive: true });
  for (const name of ["sharp", binding, "@img/colour", "detect-libc", "semver"]) copy(name);
  const script = `import { loadSharp } from ${JSON.stringify(join(checkout, "build/project/dependencies/load-sharp.ts"))};
    const create = { width: 3, height: 2, channels: 3, background: "red" };
    console.log((await loadSharp(process.cwd())({ create }).raw().toBuffer()).length);`;
  const run = async () => (await exec(root, process.execPath, ["--input-type=module", "--eval", script])).output;
  expect(await run()).toContain("The package sharp, which reads images, does not load");
  copy(library, `sharp/node_modules/${library}`);
  expect(await run()).toMatch(/^18$/m);
});
