import { expect, test } from "vitest";
import { atEnd } from "../../support/app.ts";
import { launchBrowser } from "../../support/browser.ts";
import { serveApp } from "../../support/server.ts";

const app = await serveApp({
  "tsconfig.json": `{ "compilerOptions": { "paths": { "@/*": ["./*"] } } }`,
  "next.config.js": `module.exports = { sassOptions: { additionalData: "$gap: 7px;", includePaths: ["vendor"] } };`,
  "postcss.config.mjs": `export default { plugins: [["./brand.cjs", { colour: "rgb(1, 2, 3)" }]] };`,
  "brand.cjs": `module.exports = ({ colour }) => ({ postcssPlugin: "brand", Declaration(it) { if (it.value === "brand") it.value = colour; } });`,
  "styles/base.css": `#postcss { color: brand }`,
  "styles/_tokens.scss": `$ink: rgb(4, 5, 6);`,
  "vendor/_sizes.scss": `$wide: 9px;`,
  "app/global.css": `@import "@/styles/base.css";`,
  "app/global.scss": `@use "@/styles/tokens"; @use "sizes"; #sass { color: tokens.$ink; margin: $gap sizes.$wide }`,
  "app/layout.tsx": `import "./global.css"; import "./global.scss"; import { Registry } from "./registry";
    export default ({ children }) => <html><body><Registry>{children}</Registry></body></html>;`,
  "app/registry.tsx": `"use client";
    import { useServerInsertedHTML } from "next/navigation";
    import { useState } from "react";
    import { createStyleRegistry, StyleRegistry } from "styled-jsx";
    export function Registry({ children }: { children: React.ReactNode }) {
      const [registry] = useState(createStyleRegistry);
      useServerInsertedHTML(() => { const styles = registry.styles(); registry.flush(); return <>{styles}</>; });
      return <StyleRegistry registry={registry}>{children}</StyleRegistry>;
    }`,
  "app/page.tsx": `import dynamic from "next/dynamic"; import { Client } from "./client";
    const Late = dynamic(() => import("./late-server"));
    export default () => <><p id="postcss" /><p id="sass" /><Late /><Client /></>;`,
  "app/late-server.tsx": `import s from "./late-server.module.css"; export default () => <p id="late-server" className={s.a} />;`,
  "app/late-server.module.css": `.a { color: rgb(7, 8, 9) }`,
  "app/late-client.tsx": `import s from "./late-client.module.css"; export default () => <p id="late-client" className={s.a} />;`,
  "app/late-client.module.css": `.a { color: rgb(10, 11, 12) }`,
  "app/client.jsx": `"use client";
    import dynamic from "next/dynamic";
    import { useState } from "react";
    const Late = dynamic(() => import("./late-client"));
    export function Client() {
      const [red, setRed] = useState(13);
      return <div><Late /><button onClick={() => setRed(99)}>Go</button><style jsx>{\`button { color: rgb(\${red}, 14, 15) }\`}</style></div>;
    }`,
});
const browser = await launchBrowser();
atEnd(() => browser.close());

const styleOf = (page, selector: string, name = "color") =>
  page.locator(selector).evaluate((it, key) => getComputedStyle(it)[key], name);
const still = await browser.newPage({ javaScriptEnabled: false });
await still.goto(app.origin);

test.each([
  ["a PostCSS plugin named in a list, on a file imported by alias", "#postcss", "rgb(1, 2, 3)"],
  ["Sass with an alias", "#sass", "rgb(4, 5, 6)"],
  ["the CSS of a dynamic server component", "#late-server", "rgb(7, 8, 9)"],
  ["the CSS of a dynamic client component", "#late-client", "rgb(10, 11, 12)"],
  ["styled-jsx", "button", "rgb(13, 14, 15)"],
])("%s applies before any script runs", async (_name, selector, colour) => {
  expect(await styleOf(still, selector)).toBe(colour);
});

test("sassOptions apply", async () => {
  expect(await styleOf(still, "#sass", "margin")).toBe("7px 9px");
});

test("styled-jsx follows state after hydration", async () => {
  const page = await browser.newPage();
  const errors = [];
  page.on("pageerror", (error) => errors.push(error));
  await page.goto(app.origin);
  await expect.poll(() => page.click("button").then(() => styleOf(page, "button"))).toBe("rgb(99, 14, 15)");
  expect(errors).toEqual([]);
});
