import { expect as expectPage } from "@playwright/test";
import { expect, test } from "vitest";
import { atEnd, ROOT_LAYOUT, selvage, writeApp } from "../../support/app.ts";
import { launchBrowser } from "../../support/browser.ts";
import { buildVersion, createFleet } from "../../support/fleet.ts";
import { serveUpstream } from "../../support/upstream.ts";

const SECRET = { SELVAGE_OWNER_SECRET: "correct-horse" };
const upstream = await serveUpstream();

/** Later versions drop an exported action, and put a new inline one where the first used to be. */
const filesOf = (name, color) => ({
  "app/lazy.tsx": `import "./lazy.css"; export default () => <p id="lazy">lazy ${name}</p>;`,
  "app/lazy.css": `#lazy { color: ${color}; background: url(./dot.svg?no-inline) }`,
  "app/dot.svg": `<svg xmlns="http://www.w3.org/2000/svg" id="${name}"/>`,
  "app/actions.ts": `"use server"; import { read } from "../lib";
    export async function ${name === "A" ? "retired" : "successor"}() { await read("exported"); }`,
  "app/widgets.tsx": `"use client"; import { lazy, useEffect, useState } from "react"; import * as actions from "./actions";
    import { unstable_isUnrecognizedActionError } from "next/navigation";
    const Lazy = lazy(() => import("./lazy"));
    export function Widgets() {
      const [isOpen, open] = useState(false);
      const [note, setNote] = useState("");
      useEffect(() => setNote("hydrated"), []);
      const call = () => Object.values(actions)[0]().catch((error) => setNote("unrecognized " + unstable_isUnrecognizedActionError(error)));
      return <><button onClick={() => open(true)}>Open</button>{isOpen && <Lazy />}<button onClick={call}>Call</button><output>{note}</output></>;
    }`,
  "app/page.tsx": `import Link from "next/link"; import { read } from "../lib"; import { Widgets } from "./widgets";
    export default function Page() {
      const owner = String("${name}");
      ${name === "A" ? "" : `async function wipe() { "use server"; await read("wiped-" + owner); }`}
      async function save(form) { "use server"; await read("saved-" + owner + "-" + form.get("text") + "-by-${name}"); }
      return <><h1>home ${name}</h1><Widgets /><Link href="/next" prefetch={false}>Next</Link>
        <form action={save}><input name="text" /><button>Save</button>${name === "A" ? "" : "<button formAction={wipe}>Wipe</button>"}</form></>;
    }`,
  "app/next/page.tsx": `import { read } from "../../lib";
    export default async () => <h1>{"next ${name} " + (await read("next", { next: { tags: ["next"] } }))}</h1>;`,
});
const root = writeApp({
  ...ROOT_LAYOUT,
  "lib.ts": upstream.lib,
  "next.config.js": `module.exports = { generateBuildId: async () => "fixed" };`,
  "app/live/page.tsx": `import { cookies } from "next/headers"; export default async () => (await cookies()).size;`,
});
const A = await buildVersion(root, filesOf("A", "rgb(1, 1, 1)"));
const B = await buildVersion(root, filesOf("B", "rgb(2, 2, 2)"));
const C = await buildVersion(root, filesOf("C", "rgb(3, 3, 3)"));
const fleet = createFleet({ ...SECRET, SELVAGE_INVALIDATION_SECONDS: "0" });
const browser = await launchBrowser();
atEnd(() => browser.close());

const cli = (...args) => selvage(root, args, SECRET);
const json = async (...args) => JSON.parse((await cli(...args, "--json")).output);
const heading = async (origin) => /<h1>(.*?)</.exec(await (await fetch(`${origin}/next`)).text())[1];

/** Deploys a build, and opens a tab on it. */
async function tabOn(build, name) {
  const [origin] = await fleet.deploy([build]);
  const page = await (await browser.newContext()).newPage();
  await page.goto(origin);
  await expectPage(page.locator("h1")).toHaveText(`home ${name}`);
  await expectPage(page.locator("output")).toHaveText("hydrated");
  await expect
    .poll(async () => (await json("status", origin)).deployments.every(({ archive }) => archive === "complete"))
    .toBe(true);
  const documents = [];
  page.on("request", (request) => request.isNavigationRequest() && documents.push(new URL(request.url()).pathname));
  return { page, documents, origin };
}

async function expectLazyPart({ page, documents, origin }, name, color) {
  const picture = page.waitForResponse(/\.svg$/);
  await page.getByText("Open").click();
  await expectPage(page.locator("#lazy")).toHaveText(`lazy ${name}`);
  await expectPage(page.locator("#lazy")).toHaveCSS("color", color);
  const response = await fetch(new URL((await picture).url(), origin));
  expect([response.headers.get("content-type"), await response.text()]).toEqual([
    "image/svg+xml",
    expect.stringContaining(`id="${name}"`),
  ]);
  expect(documents).toEqual([]);
}

test("tabs of A and B go on working after A, B and C were deployed in turn", async () => {
  const [onA, onB] = [await tabOn(A, "A"), await tabOn(B, "B")];
  await onA.page.getByRole("textbox").fill("half");
  await fleet.deploy([C]);
  await expectLazyPart(onA, "A", "rgb(1, 1, 1)");
  await expectLazyPart(onB, "B", "rgb(2, 2, 2)");

  await onA.page.getByText("Call").click();
  await expectPage(onA.page.locator("output")).toHaveText("unrecognized true");
  expect(upstream.readsOf("exported")).toBe(0);

  await onA.page.getByText("Save").click();
  await expectPage(onA.page.getByRole("textbox")).toHaveValue("");
  expect([upstream.readsOf("saved-A-half-by-C"), upstream.readsOf("wiped-A")]).toEqual([1, 0]);

  await onB.page.getByText("Next").click();
  await expectPage(onB.page.locator("h1")).toHaveText("next C none");
  expect(onB.documents).toEqual(["/next"]);
});

test("a rollback keeps the newer tab working, and does not bring back a page that was invalidated since", async () => {
  const onC = await tabOn(C, "C");
  upstream.values.set("next", "changed");
  expect((await cli("purge", onC.origin, "--tag", "next")).output).toContain("Purged tag:next at epoch 1.");
  await fleet.deploy([A]);
  await expectLazyPart(onC, "C", "rgb(3, 3, 3)");
  await onC.page.getByText("Next").click();
  await expectPage(onC.page.locator("h1")).toHaveText("next A changed");
});

test("two builds with one id run side by side, each with its own pages, and hear each other's invalidations", async () => {
  const origins = await fleet.deploy([A, B]);
  for (const [index, origin] of origins.entries()) {
    upstream.values.set("next", `round${index}`);
    await cli("purge", origin, "--path", "/next");
    expect(await Promise.all(origins.map(heading))).toEqual([`next A round${index}`, `next B round${index}`]);
  }
  const { deployments, epoch } = await json("status", origins[0]);
  expect([epoch, deployments.map(({ label }) => label)]).toEqual([3, ["fixed", "fixed", "fixed"]]);
});

test("inspect says why a page is fresh, expired or dynamic", async () => {
  const [origin] = await fleet.deploy([C]);
  expect(await json("inspect", origin)).toMatchObject({ state: "fresh", entry: { source: "build" } });
  expect(await json("inspect", `${origin}/next`)).toMatchObject({
    state: "expired",
    entry: { invalidatedTags: ["tag:next", "page:/next"] },
  });
  expect((await cli("inspect", `${origin}/live`)).output).toContain("/live is dynamic: uses cookies().");
  expect((await cli("purge", origin, "--path", "next")).output).toContain('--path: the path must start with "/"');
});

test("a wrong secret gets what a site without one answers, and changes nothing", async () => {
  async function attempt(origin) {
    const init = { method: "POST", headers: { authorization: "Bearer wrong" }, body: '{"tags":["next"]}' };
    const response = await fetch(`${origin}/_selvage/owner/purge`, init);
    return [response.status, [...response.headers].filter(([name]) => name !== "date"), await response.text()];
  }
  const without = await attempt((await fleet.deploy([C], { vars: { SELVAGE_OWNER_SECRET: "" } }))[0]);
  const [origin] = await fleet.deploy([C]);
  expect(await attempt(origin)).toEqual(without);
  expect((await json("status", origin)).epoch).toBe(3);
  const refused = await selvage(root, ["status", origin], { SELVAGE_OWNER_SECRET: "wrong" });
  expect(refused).toMatchObject({ code: 1, output: expect.stringContaining("did not accept the command") });
});

test("each archive took one write, and once it has expired its files and closures are refused", async () => {
  expect((await (await fleet.kv()).list({ prefix: "archive" })).keys).toHaveLength(3);
  const { page, origin } = await tabOn(A, "A");
  const script = await page.evaluate(() => performance.getEntriesByType("resource").map(({ name }) => name));
  await fleet.deploy([C], { vars: { SELVAGE_ARCHIVE_DAYS: "0" } });
  expect(await Promise.all(script.map(async (url) => (await fetch(new URL(url, origin))).status))).toContain(404);
  await page.getByRole("textbox").fill("late");
  const answer = page.waitForResponse((response) => response.request().method() === "POST");
  await page.getByText("Save").click();
  expect([(await answer).status(), upstream.readsOf("saved-A-late-by-C")]).toEqual([404, 0]);
});
