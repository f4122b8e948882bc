import { expect as see } from "@playwright/test";
import { expect, test } from "vitest";
import { ROOT_LAYOUT } from "../../support/app.ts";
import { browserUntilEnd } from "../../support/browser.ts";
import { serveApp } from "../../support/server.ts";

const app = await serveApp({
  ...ROOT_LAYOUT,
  "next.config.js": `module.exports = { skipTrailingSlashRedirect: true,
    rewrites: async () => ({ fallback: [{ source: "/fish/:name", destination: "/query?q=:name" }] }) };`,
  "middleware.js": `import { NextResponse } from "next/server";
    export const config = { matcher: ["/gate/:path*"] };
    export default ({ nextUrl: { pathname }, url }) => {
      if (pathname === "/gate/broken") throw new Error("secret");
      return pathname === "/gate/away" ? NextResponse.redirect(new URL("/plain", url)) : new Response(process.env.NEXT_RUNTIME);
    };`,
  "app/page.jsx": `import Link from "next/link"; import { cookies } from "next/headers";
    async function save() { "use server"; (await cookies()).set("saved", "1"); }
    export default () => <form action={save}><Link href="/query/?q=linked">on</Link><button>save</button></form>;`,
  "app/query/page.jsx": `export default async ({ searchParams }) => <h1>{(searchParams instanceof Promise ? await searchParams : {}).q}</h1>;`,
  "app/edge/page.jsx": `export const runtime = "edge"; export default () => <h1>{Math.random()}</h1>;`,
  "app/edge/icon.jsx": `export const runtime = "edge"; export default () => { throw new Error("Not for the build."); };`,
  "app/(listed)/cats/[name]/page.jsx": `export const dynamicParams = false; export const generateStaticParams = () => [{ name: "lynx" }]; export default () => <h1>listed</h1>;`,
  "app/cats/[...rest]/page.jsx": `export default () => <h1>any other</h1>;`,
  "app/fish/[name]/page.jsx": `export const dynamicParams = false; export const generateStaticParams = () => [{ name: "eel" }]; export default () => <h1>listed</h1>;`,
  "app/broken/[why]/page.jsx": `export default async ({ params }) => { throw new Error((await params).why); };`,
  "app/fixed/page.jsx": `import { Query } from "./query"; export const dynamic = "force-static"; export default () => <Query />;`,
  "app/fixed/query.jsx": `"use client"; import { ReadonlyURLSearchParams, useSearchParams } from "next/navigation";
    export function Query() { const search = useSearchParams(); return <h1>{search instanceof ReadonlyURLSearchParams && (search.get("q") ?? "none")}</h1>; }`,
  "app/scripts/page.jsx": `"use client"; import Script from "next/script"; import { useState } from "react";
    function One() { const [heard, hear] = useState(""); return <><Script src="/a.js" onLoad={() => hear((it) => it + "L")} onReady={() => hear((it) => it + "R")} /><p>{heard}</p></>; }
    export default function Page() { const [late, add] = useState(); return <><One /><One />{late && <One />}<button onClick={add}>add</button></>; }`,
  "public/a.js": "",
  "app/inserted/page.jsx": `"use client"; import { use } from "react"; import { ServerInsertedHTMLContext } from "next/navigation"; import { useRouter } from "next/compat/router";
    export default function Page() { const router = useRouter(); use(ServerInsertedHTMLContext)?.(() => <meta name="mine" content={String(router)} />); }`,
  "app/parent/layout.jsx": `export const metadata = { robots: { index: false }, authors: { name: "Editors" }, icons: "/i.png", verification: { google: "g" }, twitter: { site: "@a" }, openGraph: { images: "https://a.test/b.png" } }; export default ({ children }) => children;`,
  "app/parent/page.jsx": `export async function generateMetadata(_, parent) { const it = await parent;
      return { title: JSON.stringify([it.robots, it.authors, it.icons, it.verification, it.description, it.alternates.canonical]).replaceAll('"', "") }; }
    export default () => null;`,
  "app/small/route.js": `import { cookies } from "next/headers"; import { URLPattern, userAgentFromString } from "next/server";
    import { PHASE_ANALYZE, PHASE_DEVELOPMENT_SERVER, PHASE_EXPORT, PHASE_INFO, PHASE_PRODUCTION_SERVER, PHASE_TEST } from "next/constants";
    export async function GET() {
      const storage = new globalThis.AsyncLocalStorage();
      return Response.json({
        cookie: (await cookies()).set("a", "b", { httpOnly: true }).get("a"),
        stored: storage.run(1, () => storage.getStore()),
        cache: [new Request("http://a.test").cache, new Request(new Request("http://a.test", { cache: "force-cache" })).cache],
        copied: new Request("http://a.test", new Proxy(new Request("http://b.test", { method: "PUT" }), { get: (it, key) => it[key] })).method,
        runtime: process.env.NEXT_RUNTIME,
        matches: new URLPattern({ pathname: "/a/:b" }).test("http://a.test/a/1"),
        isBot: userAgentFromString("Googlebot").isBot,
        phases: [PHASE_ANALYZE, PHASE_DEVELOPMENT_SERVER, PHASE_EXPORT, PHASE_INFO, PHASE_PRODUCTION_SERVER, PHASE_TEST].join().replaceAll("phase-", ""),
      });
    }`,
  "app/many/actions.js": `"use server"; export async function count(...all) { return all.length; }`,
  "app/many/page.jsx": `"use client"; import { count } from "./actions";
    export default () => <button onClick={() => count(...Array(1001).fill(0)).catch((error) => (document.title = error.message))}>go</button>;`,
  "app/ignored/page.jsx": `"use client"; import { count } from "../many/actions";
    export default () => <button onClick={() => void count(...Array(1001).fill(0))}>go</button>;`,
  "pages/plain.jsx": `export default () => "plain";`,
  "pages/trees/[name].jsx": `export const getStaticPaths = () => ({ paths: ["/trees/oak"], fallback: false }); export const getStaticProps = ({ params }) => ({ props: params }); export default () => "listed";`,
  "pages/trees/[...rest].jsx": `export const getServerSideProps = ({ params: { rest: [name] }, query }) =>
      name === "gone" ? { notFound: true } : name === "moved" ? { redirect: { destination: "/plain", permanent: false } } : { props: query };
    export default () => "any other";`,
});
const open = await browserUntilEnd();
const heading = async (path) => /<h1>(.*?)<\/h1>/.exec(await app.text(path))?.[1];

test("searchParams is a promise, so a page that tests for one is dynamic", async () => {
  expect(await heading("/query?q=red")).toBe("red");
});

test("a route for the edge runtime is rendered for each request", async () => {
  expect(await heading("/edge")).not.toBe(await heading("/edge"));
});

test("a path that a route does not list goes on to the next route, or to a fallback rewrite", async () => {
  const paths = ["/cats/lynx", "/cats/puma", "/fish/eel", "/fish/cod"];
  expect(await Promise.all(paths.map(heading))).toEqual(["listed", "any other", "listed", "cod"]);
  expect(await app.text("/trees/oak")).toContain(">listed<");
  expect(await app.text("/trees/elm")).toContain(">any other<");
});

test("data URLs give the props of a page in pages/, for this build only", async () => {
  const [, build] = /"buildId":"(.*?)"/.exec(await app.text("/plain"));
  const data = async (path) => {
    const response = await app.fetch(`/_next/data/${build}${path}`);
    return [response.status, await response.json()];
  };
  expect(await data("/trees/oak.json")).toEqual([200, { pageProps: { name: "oak" }, __N_SSG: true }]);
  expect(await data("/trees/elm.json?a=1")).toEqual([200, { pageProps: { a: "1", rest: ["elm"] }, __N_SSP: true }]);
  expect(await data("/trees/moved.json")).toEqual([
    200,
    { pageProps: { __N_REDIRECT: "/plain", __N_REDIRECT_STATUS: 307 } },
  ]);
  for (const path of ["/trees/gone.json", "/query.json"]) expect(await data(path)).toEqual([404, { notFound: true }]);
  expect((await app.fetch("/_next/data/earlier/trees/oak.json")).status).toBe(404);
  expect((await app.fetch(`/_next/data/${build}/gate/away.json`)).headers.get("x-nextjs-redirect")).toBe("/plain");
});

test("no cache may keep a page that was not found", async () => {
  expect((await app.fetch("/absent")).headers.get("cache-control")).toContain("no-store");
});

test("one error has one digest, and another error another", async () => {
  const digest = async (why) => /digest\W+(\d+)/.exec(await app.text(`/broken/${why}`))[1];
  expect(await digest("a")).toBe(await digest("a"));
  expect(await digest("a")).not.toBe(await digest("b"));
});

test("middleware sees the edge runtime, and its failure can be read but says nothing", async () => {
  expect(await app.text("/gate/runtime")).toBe("edge");
  const response = await app.fetch("/gate/broken");
  expect([response.status, await response.text()]).toEqual([
    500,
    expect.stringMatching(/^Internal Server Error \(digest \d+\)$/),
  ]);
});

test("small things have the shape that they have in Next.js", async () => {
  expect(JSON.parse(await app.text("/small"))).toEqual({
    cookie: { name: "a", value: "b", httpOnly: true, path: "/" },
    stored: 1,
    cache: ["default", "force-cache"],
    copied: "PUT",
    runtime: "nodejs",
    matches: true,
    isBot: true,
    phases: "analyze,development-server,export,info,production-server,test",
  });
  expect(await app.text("/inserted")).toContain('<meta name="mine" content="null"/>');
  expect(await app.text("/parent")).toContain('"twitter:card" content="summary"');
  expect(await app.text("/parent")).toContain(
    "<title>[{basic:noindex,googleBot:null},[{name:Editors}],{icon:[{url:/i.png}],apple:[]},{google:[g]},null,null]</title>",
  );
});

test("a tab with a name and password in its URL runs actions and navigates softly, and a link keeps its slash", async () => {
  const { page, errors } = await open(app.origin.replace("//", "//guest:guest@"));
  await page.evaluate("window.kept = true");
  await page.getByRole("button").click();
  await expect.poll(() => page.evaluate("document.cookie")).toBe("saved=1");
  await page.getByRole("link").click();
  await see(page.locator("h1")).toHaveText("linked");
  expect([await page.evaluate("[location.pathname, window.kept]"), errors]).toEqual([["/query/", true], []]);
});

test("a page that is forced to be static hydrates without the query, and then gets it", async () => {
  expect(await heading("/fixed?q=red")).toBe("none");
  const { page, errors } = await open(`${app.origin}/fixed?q=red`);
  await see(page.locator("h1")).toHaveText("red");
  expect(errors).toEqual([]);
});

test("each Script that waits for a file hears onLoad, and a later one only onReady", async () => {
  const { page } = await open(`${app.origin}/scripts`);
  await see(page.locator("p")).toHaveText(["LR", "LR"]);
  await page.getByRole("button").click();
  await see(page.locator("p")).toHaveText(["LR", "LR", "R"]);
});

test("an action with too many arguments is told the limit", async () => {
  const { page } = await open(`${app.origin}/many`);
  await page.getByRole("button").click();
  await see(page).toHaveTitle(/1001 arguments, and the limit is 1000/);
});

test("the failure of an action that nobody awaits is reported", async () => {
  const { page, errors } = await open(`${app.origin}/ignored`);
  await page.getByRole("button").click();
  await see.poll(() => errors).toEqual([expect.stringContaining("the limit is 1000")]);
});
