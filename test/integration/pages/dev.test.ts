import { expect as expectInPage } from "@playwright/test";
import { expect, test } from "vitest";
import { atEnd, selvage, writeApp, writeFiles } from "../../support/app.ts";
import { launchBrowser } from "../../support/browser.ts";
import { openForEdits, serveInDevelopment } from "../../support/dev-server.ts";

const home = (
  label: string,
) => `import fs from "node:fs"; import Link from "next/link"; import { useState } from "react";
  export const getStaticProps = () => ({ props: { post: fs.readFileSync(process.cwd() + "/posts/a.md", "utf8") } });
  export default function Home({ post }) {
    const [count, setCount] = useState(0);
    return <main><h1>{post}</h1><button onClick={() => setCount(count + 1)}>${label} {count}</button><Link href="/items/7">Item</Link></main>;
  }`;

const root = writeApp({
  "posts/a.md": "First",
  "pages/index.tsx": home("count"),
  "pages/items/[id].tsx": `export const getServerSideProps = ({ params }) => ({ props: params }); export default function Item({ id }) { return <h1>{id}</h1>; }`,
  "selvage.worker.ts": `import app from "selvage/worker";
    export default { fetch: (request, ...rest) => (request.url.endsWith("/own") ? new Response("Own") : app.fetch(request, ...rest)) };`,
});
await selvage(root, ["init"]);
const dev = await serveInDevelopment(root);
const browser = await launchBrowser();
atEnd(() => browser.close());
const page = await browser.newPage({ baseURL: dev.origin });
const see = expectInPage.configure({ timeout: 30_000 });
const text = (path: string) => fetch(dev.origin + path).then((response) => response.text(), String);

test("the first page loads once, an edit keeps its state, and links navigate softly", async () => {
  const loads = await openForEdits(page, "/");
  await page.click("button");
  await see(page.locator("button")).toHaveText("count 1");
  writeFiles(root, { "pages/index.tsx": home("total") });
  await see(page.locator("button")).toHaveText("total 1");
  await page.click("a");
  await see(page.locator("h1")).toHaveText("7");
  expect(loads).toEqual(["/"]);
});

test("a new page appears, and the app's own Worker entry runs", async () => {
  writeFiles(root, { "pages/new.tsx": `export default function New() { return <h1>New</h1>; }` });
  await expect.poll(() => text("/new")).toContain("<h1>New</h1>");
  expect(await text("/own")).toBe("Own");
});

test("a file below process.cwd() can be read, and a change to it shows", async () => {
  expect(await text("/")).toContain("<h1>First</h1>");
  writeFiles(root, { "posts/a.md": "Second" });
  await expect.poll(() => text("/"), { timeout: 60_000 }).toContain("<h1>Second</h1>");
});
