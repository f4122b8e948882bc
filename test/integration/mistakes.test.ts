import { expect as expectInPage } from "@playwright/test";
import { expect, test } from "vitest";
import { atEnd, buildApp, ROOT_LAYOUT, selvage, writeApp, writeFiles } from "../support/app.ts";
import { launchBrowser } from "../support/browser.ts";
import { serveInDevelopment } from "../support/dev-server.ts";

const IN_SOURCE = {
  "app/hook/page.jsx": `import { Tally } from "./tally"; export const dynamic = "force-dynamic"; export default Tally;`,
  "app/hook/tally.jsx": `import { useReducer } from "react";\nexport const Tally = () => useReducer(() => 1, 0)[0];`,
  "app/failure/page.jsx": "export default () => null;",
  "app/failure/error.jsx": "export default () => null;",
};
const IN_IMPORTS = {
  "app/secret/page.jsx": `"use client"; export { default } from "./view";`,
  "app/secret/view.jsx": `import "./store"; export default () => null;`,
  "app/secret/store.js": `// The store\nimport "server-only";`,
};
const IN_RENDERS = {
  "app/click/page.jsx": `\nexport default () => <a onClick={() => {}} />;`,
  "app/early/page.jsx": `\nexport default ({ searchParams }) => searchParams.q ?? "none";`,
};
const QUERY = {
  "app/query/page.jsx": `"use client"; import { useSearchParams } from "next/navigation"; export default function Page() { return useSearchParams().size; }`,
};
const IMAGE = {
  "app/image/page.jsx": `import Image from "next/image";\nexport default () => <Image src="https://cdn.test/a.png" alt="" fill />;`,
};
const HOOK = [
  "app/hook/tally.jsx:2: `useReducer` works only in a client component",
  "app/hook/page.jsx → app/hook/tally.jsx",
  "> 2 | export const Tally",
];
const FAILURE = ["app/failure/error.jsx:1: an error file must be a client component"];
const SECRET = [
  "app/secret/page.jsx → app/secret/view.jsx → app/secret/store.js",
  "app/secret/store.js:2",
  '> 2 | import "server-only"',
];
const HOST = ['Add { hostname: "cdn.test" } to images.remotePatterns', "app/image/page.jsx:2"];

test.each([
  ["a file's source", { ...IN_SOURCE, ...IMAGE }, [...HOOK, ...FAILURE, ...HOST]],
  ["its imports", IN_IMPORTS, SECRET],
  [
    "a render",
    IN_RENDERS,
    ["> 2 | export default () => <a onClick", "app/early/page.jsx:2: `searchParams.q` is undefined"],
  ],
])("the build stops at a mistake in %s, and shows the line and the way to it", async (_, files, parts) => {
  const { code, output } = await buildApp({ ...ROOT_LAYOUT, ...files });
  expect(code).toBe(1);
  for (const part of parts) expect(output).toContain(part);
});

test("the build warns where a page is dynamic only for want of <Suspense>, and not of params that are awaited", async () => {
  const awaited =
    "export default async ({ params }) => [await params.then((it) => it.a), [await params].map((params) => params.a)];";
  const { code, output } = await buildApp({ ...ROOT_LAYOUT, ...QUERY, "app/[a]/page.jsx": awaited });
  expect(code).toBe(0);
  expect(output).toMatch(/Wrap the component that calls it in <Suspense>.*\nSee app\/query\/page.jsx:1\n> 1/);
  expect(output).not.toContain("is a promise");
});

const root = writeApp({
  ...ROOT_LAYOUT,
  ...IN_SOURCE,
  ...IN_IMPORTS,
  ...IN_RENDERS,
  ...QUERY,
  ...IMAGE,
  "app/absent/page.jsx": `\nexport { default } from "./crad";`,
  "app/mismatch/page.jsx": `"use client"; export default function Page() { return <p id={typeof window} />; }`,
  "app/plain/page.jsx": "export default () => null;",
  "app/mine/page.jsx": `import { cookies } from "next/headers"; export default async () => (await cookies()).size;`,
});
await selvage(root, ["init"]);
const dev = await serveInDevelopment(root);
const browser = await launchBrowser();
atEnd(() => browser.close());
const page = await browser.newPage();
const see = expectInPage.configure({ timeout: 60_000 });
const open = (path) => page.goto(`${dev.origin}${path}?q=1`, { timeout: 0 });
const [overlay, dot] = [page.locator("vite-error-overlay .window"), page.locator("selvage-indicator")];

test.each([
  ["/plain", /is static/],
  ["/mine", /is dynamic. It uses cookies\(\)/],
  ["/query", /is dynamic. It uses useSearchParams\(\) outside Suspense/],
])("development says what a build would make of %s", async (path, verdict) => {
  await open(path);
  await see(dot).toHaveAttribute("data-verdict", verdict);
});

test.each([
  ["/hook", HOOK],
  ["/failure", FAILURE],
  ["/image", HOST],
  ["/absent", ['the import "./crad" cannot be found', "app/absent/page.jsx:2"]],
  ["/click", ["Event handlers cannot be passed", "app/click/page.jsx:2"]],
  ["/early", ["Write `(await searchParams).q`", "app/early/page.jsx:2"]],
  ["/mismatch", ['+ id="object"', '- id="undefined"']],
  ["/secret", SECRET],
])("the overlay explains the mistake at %s", async (path, parts) => {
  await open(path);
  for (const part of parts) await see(overlay).toContainText(part);
  await see(overlay).not.toContainText("vite.config");
});

test("with Cache Components, development says where a navigation would wait", async () => {
  const waits = `import { connection } from "next/server"; export default async () => (await connection(), "live");`;
  const before = dev.output.split("Ready on").length;
  writeFiles(root, {
    "app/outer/layout.jsx": `import { Suspense } from "react"; export default ({ children }) => <Suspense>{children}</Suspense>;`,
    "app/outer/slow/page.jsx": waits,
    "app/outer/quick/page.jsx": waits,
    "app/outer/quick/loading.jsx": "export default () => null;",
    "app/outer/excused/page.jsx": `${waits} export const instant = false;`,
    "next.config.js": "module.exports = { cacheComponents: true };",
  });
  await expect.poll(() => dev.output.split("Ready on").length, { timeout: 60_000 }).toBeGreaterThan(before);
  for (const path of ["/outer/quick", "/outer/excused"]) {
    await open(path);
    await see(dot).toHaveAttribute("data-verdict", /is partial/);
  }
  await open("/outer/slow");
  await see(overlay).toContainText("waits for connection() outside <Suspense>, so a navigation to it is not instant");
  expect(dev.output.match(/app\/outer\/\w+(?=.*not instant)/g)).toEqual(["app/outer/slow"]);
});
