import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { atEnd } from "../../support/app.ts";
import { launchBrowser } from "../../support/browser.ts";
import { serveApp } from "../../support/server.ts";

const [RED, GREEN, BLUE] = ["rgb(255, 0, 0)", "rgb(0, 128, 0)", "rgb(0, 0, 255)"];
const app = await serveApp({
  "package.json": `{ "name": "site", "browserslist": ["safari 13"] }`,
  "jsconfig.json": `{ "compilerOptions": { "paths": { "@/*": ["./*"], "@mill/ui/*": ["./parts/*"] } } }`,
  "postcss.config.mjs": `export default { plugins: { "@tailwindcss/postcss": {} } };`,
  "node_modules/palette/package.json": `{ "name": "palette" }`,
  "node_modules/palette/_inks.scss": `$leaf: ${GREEN};`,
  "node_modules/@mill/ui/package.json": `{ "name": "@mill/ui", "exports": { "./theme.css": "./styles/theme.css" } }`,
  "node_modules/@mill/ui/styles/theme.css": `#foot { background-color: ${BLUE} }`,
  "parts/edge.css": `#foot { border-color: ${RED} }`,
  "styles/dot.svg": `<svg xmlns="http://www.w3.org/2000/svg" width="3" height="3"/>`,
  "styles/late.css": `@theme { --color-moss: rgb(4, 5, 6); }\n#dot { background-image: url(./dot.svg#part) }`,
  "app/site.css": `@import "tailwindcss/utilities" source(none);\n@source "./page.jsx";\n@import "@/styles/late.css";
    .menu { color: ${BLUE} }\n.lost { background: url(./gone.png) }`,
  "app/layout.jsx": `import "./site.css"; import "@mill/ui/theme.css"; import "@mill/ui/edge.css"; import Menu from "./menu"; import s from "./foot.module.scss";
    export default ({ children }) => <html><body><Menu />{children}<p id="foot" className={s.foot} /></body></html>;`,
  "app/menu.jsx": `"use client"; import * as s from "./menu.module.css";
    export default () => <p id="menu" className={"menu " + s["top-menu"]} onClick={(event) => alert(class { static { this.x = event; } })} />;`,
  "app/menu.module.css": `.top-menu { color: ${GREEN}; user-select: none }`,
  "app/foot.module.scss": `@use "~palette/inks"; .foot { color: inks.$leaf }`,
  "parts/chip.jsx": `"use client"; import s from "./chip.module.css";
    export default ({ id, className }) => <p id={id} className={s.chip + " " + className} />;`,
  "parts/chip.module.css": `.chip { color: ${RED}; background-color: ${RED} }`,
  "parts/first.css": `.first { color: ${BLUE}; background-color: ${BLUE} }`,
  "parts/last.module.css": `.last { color: ${GREEN} }`,
  "app/page.jsx": `import "@/parts/first.css"; import Chip from "@/parts/chip"; import s from "@/parts/last.module.css";
    export default () => <><Chip id="chip" className={"first " + s.last} /><p id="moss" className="text-moss" /><p id="dot" /></>;`,
  "app/other/page.jsx": `import Chip from "@/parts/chip"; export default () => <Chip id="chip" className="first" />;`,
  "pages/_app.jsx": `import "@/parts/first.css"; import Chip from "@/parts/chip"; import s from "@/parts/last.module.css";
    export default ({ Component }) => <><Chip id="chip" className={"first " + s.last} /><Component /></>;`,
  "pages/old.jsx": `import Chip from "@/parts/chip"; export default () => <Chip />;`,
});
const browser = await launchBrowser();
atEnd(() => browser.close());

async function styleOf(path: string, selector: string, name = "color") {
  const page = await browser.newPage();
  await page.goto(app.origin + path, { waitUntil: "networkidle" });
  return page.locator(selector).evaluate((it, key) => getComputedStyle(it)[key], name);
}

test.each(["/", "/old"])("stylesheets apply in the order of their imports, whoever shares them: %s", async (path) => {
  expect([await styleOf(path, "#chip"), await styleOf(path, "#chip", "backgroundColor")]).toEqual([GREEN, RED]);
});

test("a layout's global sheet stays ahead of its client component's, whose hyphenated class is an export", async () => {
  expect(await styleOf("/other", "#menu")).toBe(GREEN);
});

test("a page links no stylesheet that only another imports", async () => {
  const hrefs = [...(await app.text("/other")).matchAll(/<link rel="stylesheet" href="(.*?)"/g)];
  expect((await Promise.all(hrefs.map(([, href]) => app.text(href)))).join()).not.toMatch(/\.first|last_last/);
});

test("Tailwind follows an import below its directives, and the URLs in that file stay right", async () => {
  expect(await styleOf("/", "#moss")).toBe("rgb(4, 5, 6)");
  const [, url] = /url\("(.*)#part"\)/.exec(await styleOf("/", "#dot", "backgroundImage"));
  expect(await (await fetch(url)).text()).toContain("<svg");
});

test("a name that `paths` does not lead to is looked for in the package", async () => {
  expect([await styleOf("/", "#foot", "backgroundColor"), await styleOf("/", "#foot", "borderColor")]).toEqual([
    BLUE,
    RED,
  ]);
});

test("Sass loads a package's file by a tilde", async () => {
  expect(await styleOf("/", "#foot")).toBe(GREEN);
});

test("styles and scripts are written for the app's browserslist", () => {
  const folder = join(app.root, ".selvage/assets/_next/static");
  const all = (end: string) =>
    readdirSync(folder).flatMap((name) => (name.endsWith(end) ? readFileSync(join(folder, name), "utf8") : []));
  expect(all(".css").join()).toContain("-webkit-user-select");
  expect(all(".js").find((code) => code.includes("alert("))).not.toContain("static{");
});

test("a url() that names no file is a warning with its place", () => {
  expect(app.output.match(/^Warning: .*/gm)).toEqual([
    expect.stringMatching(/app\/site.css:\d+: url\(.\/gone.png\) names no file/),
  ]);
});
