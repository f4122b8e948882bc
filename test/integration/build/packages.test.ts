import { mkdirSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { ROOT_LAYOUT, selvage, writeApp, writeFiles } from "../../support/app.ts";
import { serveBuilt } from "../../support/server.ts";

const root = writeApp(
  {
    ...ROOT_LAYOUT,
    "app/page.tsx": `import { Badge, greeting } from "@shop/ui"; import { Nav } from "old-nav"; import { describe } from "old-nav/server";
      export default async () => <><h1>{greeting}</h1><Badge /><Nav /><p>{await describe()}</p></>;`,
    "node_modules/old-nav/package.json": '{ "name": "old-nav", "main": "index.js" }',
    "node_modules/old-nav/index.js": `"use client"; "use strict"; Object.defineProperty(exports, "__esModule", { value: true });
      const React = require("react"); const link = require("next/link");
      const { AppRouterContext } = require("next/dist/shared/lib/app-router-context.shared-runtime");
      const Link = link.__esModule ? link.default : link;
      exports.Nav = () => React.createElement(Link, { href: "/" }, typeof React.useContext(AppRouterContext).push);`,
    "node_modules/old-nav/server.js": `const { isRedirectError } = require("next/dist/client/components/redirect-error");
      const { redirect } = require("next/navigation");
      exports.describe = async () => {
        const optional = await import("next/dist/server/unheard-of").then(() => "found", () => "absent");
        try { redirect("/x"); } catch (error) { return optional + " " + isRedirectError(error); }
      };`,
  },
  "apps/web",
);
// As npm and pnpm lay out a workspace: the sibling is a link to TypeScript sources outside the app.
const workspace = dirname(dirname(root));
writeFiles(workspace, {
  "package.json": '{ "workspaces": ["apps/*", "packages/*"] }',
  "packages/ui/package.json": '{ "name": "@shop/ui", "exports": "./src/index.ts" }',
  "packages/ui/tsconfig.json": '{ "compilerOptions": { "jsx": "preserve" } }',
  "packages/ui/src/index.ts": 'export { Badge } from "./badge.js"; export const greeting: string = "From a sibling";',
  "packages/ui/src/badge.tsx": `"use client"; import { useState } from "react"; import styles from "./badge.module.css";
    export const Badge = () => <b className={styles.badge}>{useState<string>("badge")[0]}</b>;`,
  "packages/ui/src/badge.module.css": ".badge { color: red }",
});
mkdirSync(join(root, "node_modules/@shop"));
symlinkSync(join(workspace, "packages/ui"), join(root, "node_modules/@shop/ui"));
await selvage(root, ["init"]);
const { code, output } = await selvage(root, ["build"]);
if (code !== 0) throw new Error(output);
const html = await (await serveBuilt(root)).text("/");

test("an app in a workspace uses its siblings' TypeScript, client components and styles", () => {
  expect(html).toContain("<h1>From a sibling</h1>");
  expect(html).toMatch(/<link rel="stylesheet".*<b class="badge_badge__[^"]+">badge<\/b>/);
});

test("a CommonJS package can be a client component, and require public and internal modules", () => {
  expect(html).toContain('<a href="/">function</a>');
  expect(html).toContain("<p>absent true</p>");
});

test("an internal module that a package only tries is a warning by name", () => {
  expect(output).toMatch(/Warning: node_modules\/old-nav\/server.js: .*"next\/dist\/server\/unheard-of"/);
});
