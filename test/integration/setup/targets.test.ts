import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "jsonc-parser";
import { expect, test } from "vitest";
import { ROOT_LAYOUT, selvage, writeApp } from "../../support/app.ts";
import { buildVersion, createFleet } from "../../support/fleet.ts";

const configOf = (root: string) => parse(readFileSync(join(root, "wrangler.jsonc"), "utf8"));
const appWith = (config: object) =>
  writeApp({
    ...ROOT_LAYOUT,
    "wrangler.jsonc": JSON.stringify(config),
    "app/page.tsx": `export default () => <p>{process.env.NEXT_PUBLIC_API + " " + process.env.STAGE}</p>;`,
  });
const ON = { cache: { enabled: true } };

test.for([
  ["cache.enabled", ON],
  ["env.staging.previews.cache.enabled", { env: { staging: { previews: ON } } }],
  ["exports.default.cache.enabled", { exports: { default: { type: "worker", ...ON } } }],
] as const)("the build refuses %s, and init turns it off", async ([path, config]) => {
  const root = appWith(config);
  expect(await selvage(root, ["build"])).toEqual({
    code: 1,
    output: expect.stringContaining(`wrangler.jsonc: ${path} turns Workers Cache on`),
  });
  await selvage(root, ["init"]);
  expect(configOf(root)).toHaveProperty(path, false);
});

test("init declares the objects with migrations, and keeps to exports where those are in use", async () => {
  const [fresh, released] = [
    appWith({}),
    appWith({ exports: { SelvageLedger: { type: "durable-object", storage: "sqlite" } } }),
  ];
  for (const root of [fresh, released]) await selvage(root, ["init"]);
  const classes = ["SelvageLedger", "SelvageLeases", "SelvageRelay"];
  expect([configOf(fresh).migrations[0].new_sqlite_classes, configOf(fresh).exports]).toEqual([classes, undefined]);
  expect([Object.keys(configOf(released).exports), configOf(released).migrations]).toEqual([classes, undefined]);
});

test("a preview gets its own variables, or refuses to run with production's", async () => {
  const [live, trial] = [
    { NEXT_PUBLIC_API: "live.test", STAGE: "live" },
    { NEXT_PUBLIC_API: "trial.test", STAGE: "trial" },
  ];
  const root = appWith({ vars: live, previews: { vars: trial } });
  await selvage(root, ["init"]);
  const { previews, durable_objects } = configOf(root);
  expect(previews).toEqual({ vars: { ...trial, SELVAGE_PREVIEW: "1" }, durable_objects });

  const builds = [await buildVersion(root), await buildVersion(root, {}, { SELVAGE_PREVIEW: "1" })];
  const fleet = createFleet();
  const answers = async (vars) =>
    Promise.all((await fleet.deploy(builds, { vars })).map(async (origin) => (await fetch(origin)).text()));
  expect(await answers(previews.vars)).toEqual([
    expect.stringContaining("SELVAGE_PREVIEW=1 npx wrangler preview"),
    expect.stringContaining("<p>trial.test trial</p>"),
  ]);
  expect(await answers(live)).toEqual([
    expect.stringContaining("<p>live.test live</p>"),
    expect.stringContaining("without SELVAGE_PREVIEW"),
  ]);
});
