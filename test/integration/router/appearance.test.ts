import { expect as see } from "@playwright/test";
import { expect, test } from "vitest";
import { atEnd } from "../../support/app.ts";
import { launchBrowser } from "../../support/browser.ts";
import { serveApp } from "../../support/server.ts";

const colour = (red) => `.a { color: rgb(${red}, 0, 0) }`;
const part = (name) =>
  `import s from "./${name}.module.css"; export default ({ className }) => <p id="${name}" className={s.a + " " + className} />;`;

const app = await serveApp({
  "app/(site)/layout.tsx": `import Link from "next/link"; import "./global.css";
    export default ({ children, side }) => <html><body><nav>{["/styled", "/other", "/gone"].map((href) => <Link key={href} href={href}>{href}</Link>)}</nav>{children}{side}</body></html>;`,
  "app/(site)/global.css": "p[id] { margin: 0 }",
  "app/(site)/not-found.tsx": "export default () => <h1>Not here</h1>;",
  "app/(site)/page.tsx": "export default () => <h1>Home</h1>;",
  "app/(site)/@side/default.tsx": "export default () => <aside>Side</aside>;",
  "app/(site)/@side/gone/page.tsx": 'import { notFound } from "next/navigation"; export default () => notFound();',
  "app/(site)/@side/other/page.tsx": "export default () => null;",
  "app/(site)/gone/page.tsx": "export default () => <h1>Main</h1>;",
  "app/(site)/styled/page.tsx": `import Shared from "../../../shared"; import Client from "../../../client"; import s from "./page.module.css";
    export default () => <><Shared className={s.a} /><Client className={s.a} /></>;`,
  "app/(site)/styled/page.module.css": colour(3),
  "app/(site)/other/page.tsx": 'import Shared from "../../../shared"; export default () => <Shared />;',
  "app/(site)/late/page.tsx": `import { connection } from "next/server";
    export async function generateMetadata() { await connection(); await new Promise((done) => setTimeout(done, 200)); return { title: "Late", icons: "/late.png" }; }
    export default async () => { await connection(); return <h1>Early</h1>; };`,
  "shared.tsx": part("shared"),
  "shared.module.css": colour(1),
  "client.tsx": `"use client"; import "./leak.css"; ${part("client")}`,
  "client.module.css": colour(2),
  "leak.css": "h1 { color: rgb(9, 9, 9) }",
});
const browser = await launchBrowser();
atEnd(() => browser.close());

async function arrive(path, how) {
  const page = await browser.newPage({ baseURL: app.origin });
  await page.goto(how === "directly" ? path : "/", { waitUntil: "networkidle" });
  if (how !== "directly") await page.getByText(path).click();
  return page;
}

test.each(["directly", "by a link"])(
  "a page's styles override those of the components it imported first, reached %s",
  async (how) => {
    const page = await arrive("/styled", how);
    for (const id of ["#shared", "#client"]) await see(page.locator(id)).toHaveCSS("color", "rgb(3, 0, 0)");
  },
);

test("a prefetch applies no styles, and a page has none of another's", async () => {
  await see((await arrive("/", "directly")).getByRole("heading")).toHaveCSS("color", "rgb(0, 0, 0)");
  await see((await arrive("/other", "by a link")).locator("#shared")).toHaveCSS("color", "rgb(1, 0, 0)");
});

test.each(["directly", "by a link"])(
  "notFound in a slot of the root layout shows the app's own page, reached %s",
  async (how) => {
    const page = await arrive("/gone", how);
    await see(page.getByRole("heading")).toHaveText("Not here");
    await page.getByText("/other").click();
    await see(page.locator("#shared")).toBeAttached();
    expect(await app.text("/gone")).toContain("<h1>Not here</h1>");
  },
);

test("an icon that was streamed ends up in the head", async () => {
  const page = await arrive("/late", "directly");
  await see(page).toHaveTitle("Late");
  await see(page.locator("head link[rel=icon]")).toHaveAttribute("href", "/late.png");
});
