// Apps that differ only in size.
import { createHash } from "node:crypto";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

const LAYOUT = `import Link from "next/link";
export const metadata = { title: "Generated" };
export default function Layout({ children }) {
  return <html lang="en"><body><Link href="/">Home</Link>{children}</body></html>;
}`;
const ARTICLE = `export function Article({ name }) {
  const lines = Array.from({ length: 20 }, (_, line) => <p key={line}>Line {line} of {name}, which is as long as a sentence in a real page.</p>);
  return <article><h1>{name}</h1>{lines}</article>;
}`;
const COMMON = {
  "app/layout.tsx": LAYOUT,
  "app/article.tsx": ARTICLE,
  "app/page.tsx": "export default () => <h1>Home</h1>;",
};

const widget = (name) => `"use client";
import { useState } from "react";
export function Widget() {
  const [count, setCount] = useState(0);
  return <button onClick={() => setCount(count + 1)}>${name} {count}</button>;
}`;
const page = (name, isDynamic) => `import { Article } from "../../article";
import { Widget } from "./widget";
${isDynamic ? 'export const dynamic = "force-dynamic";' : ""}
export default () => <main><Article name="${name}" /><Widget /></main>;`;

/** Each route has a client component of its own, ten share a layout, and every other one is dynamic. */
export function routesApp(count) {
  const pathOf = (index) => `/section${Math.floor(index / 10)}/page${index}`;
  const files = { ...COMMON };
  for (let index = 0; index < count; index++) {
    files[`app${dirname(pathOf(index))}/layout.tsx`] =
      "export default ({ children }) => <section>{children}</section>;";
    files[`app${pathOf(index)}/page.tsx`] = page(`Page ${index}`, index % 2 === 1);
    files[`app${pathOf(index)}/widget.tsx`] = widget(`Widget ${index}`);
  }
  return { name: `${count} routes`, files, cached: pathOf(count - 2), dynamic: pathOf(count - 1) };
}

export function pagesApp(count) {
  const files = {
    ...COMMON,
    "app/live/now/page.tsx": page("Live", true),
    "app/live/now/widget.tsx": widget("Live"),
    "app/posts/[id]/page.tsx": `import { Article } from "../../article";
export const generateStaticParams = () => Array.from({ length: ${count} }, (_, id) => ({ id: String(id) }));
export default async ({ params }) => <Article name={"Post " + (await params).id} />;`,
  };
  const paths = Array.from({ length: count }, (_, id) => `/posts/${id}`);
  return { name: `${count} pages`, files, cached: paths.at(-1), dynamic: "/live/now", paths };
}

/** Both pages import a library of so many functions, which compress about as well as real code. */
export function libraryApp(count) {
  const word = (seed) => createHash("sha256").update(String(seed)).digest("hex").slice(0, 14);
  const member = (index) =>
    `  m${word(index)}(a, b) { if (a.k${word(`a${index}`)} > ${index}) return b.map((c) => c + "${word(`b${index}`)}"); throw new Error("no " + a); },`;
  const using = (isDynamic) =>
    `import { library } from "../../library";\n${page("Library", isDynamic).replace("<Widget />", "<Widget />{typeof library[String(Math.PI)]}")}`;
  const files = {
    ...COMMON,
    "app/library.js": `export const library = {\n${Array.from({ length: count }, (_, index) => member(index)).join("\n")}\n};`,
  };
  for (const name of ["cached", "dynamic"]) {
    files[`app/uses/${name}/page.tsx`] = using(name === "dynamic");
    files[`app/uses/${name}/widget.tsx`] = widget(name);
  }
  return { name: `${count} functions`, files, cached: "/uses/cached", dynamic: "/uses/dynamic" };
}

export function writeApp({ files }, folder) {
  rmSync(folder, { recursive: true, force: true });
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
}
