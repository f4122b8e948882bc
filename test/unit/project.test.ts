import { expect, test } from "vitest";
import { readBuildScript } from "../../build/project/build-script.ts";
import { readEnvFiles } from "../../build/project/env-files.ts";
import { loadSharp } from "../../build/project/load-sharp.ts";
import { unsupportedOptions } from "../../build/project/option-support.ts";
import { temporaryFolder, writeFiles } from "../support/app.ts";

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

test("where our sharp does not load, the one beside Next.js serves", async () => {
  const broken = () => Promise.reject(new Error("No libvips"));
  const root = folderWith({
    "node_modules/next/package.json": "{}",
    "node_modules/next/node_modules/sharp/index.js": `module.exports = "theirs";`,
  });
  expect(await loadSharp(root, broken)).toBe("theirs");
  const lacking = folderWith({ "node_modules/sharp/index.js": `throw new Error("Nor this");` });
  await expect(loadSharp(lacking, broken)).rejects.toThrow(/sharp.*does not load \(No libvips\)/);
});
