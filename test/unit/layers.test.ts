import { spawnSync } from "node:child_process";
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { drawLayers } from "../../scripts/layers.js";
import { checkout, temporaryFolder, writeFiles } from "../support/app.ts";

test("docs/architecture.md draws the order that the linter holds", () => {
  expect(readFileSync(join(checkout, "docs/architecture.md"), "utf8")).toContain(`\`\`\`text\n${drawLayers()}\n\`\`\``);
});

test("the linter refuses every kind of import that does not go down", () => {
  const refused = {
    "worker/store/value.ts": `export { a } from "../pipeline/respond.ts";`,
    "worker/store/type.ts": `import type { A } from "../pipeline/passage.ts"; export type B = A;`,
    "worker/store/lazy.ts": `export const a = () => import("../pipeline/respond.ts");`,
    "worker/store/typeof.ts": `export type A = typeof import("../pipeline/respond.ts");`,
    "worker/store/beside.ts": `export * from "../render/flight.ts";`,
    "worker/unlisted/new.ts": `export * from "../http/replies.ts";`,
    "build/features/fonts/other.ts": `export * from "../images/images.ts";`,
    "client/tree/server.ts": `export * from "../../worker/http/replies.ts";`,
  };
  const allowed = {
    "worker/store/down.ts": `export * from "../ledger/marks.ts"; export * from "../../protocol/json.ts";`,
  };
  const root = temporaryFolder();
  for (const path of ["scripts", ".oxlintrc.json"]) cpSync(join(checkout, path), join(root, path), { recursive: true });
  writeFiles(root, { "package.json": `{ "type": "module" }`, ...refused, ...allowed });
  const oxlint = join(checkout, "node_modules/oxlint/bin/oxlint");
  const { stdout } = spawnSync(process.execPath, [oxlint, "--format=json"], { cwd: root, encoding: "utf8" });
  const blamed = JSON.parse(stdout).diagnostics.filter(({ code }) => code === "selvage(layers)");
  expect(blamed.map(({ filename }) => filename).sort()).toEqual(Object.keys(refused).sort());
});
