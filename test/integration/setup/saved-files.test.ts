import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { serveApp } from "../../support/server.ts";

const windows = (text: string) => `\uFEFF${text.replaceAll("\n", "\r\n")}`;

const app = await serveApp(
  {
    "package.json": windows(`{ "name": "@shop/Café" }\n`),
    "wrangler.jsonc": windows(
      `{\n  // Mine\n  "vars": { "WINNER": "wrangler", "NEXT_PUBLIC_VAR": "from-wrangler", },\n}\n`,
    ),
    "tsconfig.base.json": windows(`{\n  // Shared\n  "compilerOptions": { "paths": { "@/*": ["./src/*"], }, },\n}\n`),
    "tsconfig.json": windows(`{ "extends": "./tsconfig.base.json", /* Own */ }\n`),
    "next.config.ts": windows(
      `import type { NextConfig } from "next";\nimport { PHASE_PRODUCTION_BUILD } from "next/constants";\nimport { word } from "@/word";\nexport default async (phase: string): Promise<NextConfig> => ({ env: { PHASE: String(phase === PHASE_PRODUCTION_BUILD) + word + process.env.PLAIN } });\n`,
    ),
    ".env": windows(
      `PLAIN=one # note\nexport QUOTED="two # words"\nWINNER=file\nRANKED=low\nSECRET='private-3f9'\nPRICE=\\$5\n`,
    ),
    ".env.production": Buffer.from(windows(`RANKED=high\nNEXT_PUBLIC_BOTH=\${PLAIN}-café\n`), "utf16le"),
    "src/word.ts": windows(`export const word = "word";\n`),
    "src/proxy.ts": windows(
      `export const config = { matcher: ["/gate"] as const };\nexport const proxy = () => new Response("Gate");\n`,
    ),
    "src/app/layout.js": windows(
      `import "./site.css";\nexport default ({ children }) => <html><body>{children}</body></html>;\n`,
    ),
    "src/app/site.css": windows(`body { color: teal }\n`),
    "src/app/page.js": windows(
      `"use client";\nimport { word } from "@/word";\nexport default () => <p>{[word, process.env.NEXT_PUBLIC_BOTH, process.env.NEXT_PUBLIC_VAR, typeof process.env.SECRET].join()}</p>;\n`,
    ),
    "src/app/env/route.js": `export const GET = () => Response.json([process.env.PHASE, ..."PLAIN QUOTED WINNER RANKED PRICE".split(" ").map((name) => process.env[name])]);`,
  },
  { name: "Mon café (2)", env: { WRANGLER_COMMAND: "dev" } },
);

test("byte-order marks, CRLF, comments, JSX in .js and an odd folder name make no difference", async () => {
  const html = await app.text("/");
  expect(html).toContain("<p>word,one-café,from-wrangler,string</p>");
  expect(await app.text(/[^"]+\.css/.exec(html)[0])).toMatch(/^body\{color:teal\}/);
  expect(await app.text("/gate")).toBe("Gate");
});

test(".env files rank and expand as in Next.js, and Wrangler's vars beat them", async () => {
  expect(await (await app.fetch("/env")).json()).toEqual([
    "truewordone",
    "one",
    "two # words",
    "wrangler",
    "high",
    "$5",
  ]);
});

test("only NEXT_PUBLIC_ values reach the assets", () => {
  const files = readdirSync(join(app.root, ".selvage/assets"), { recursive: true, withFileTypes: true }).filter((it) =>
    it.isFile(),
  );
  const text = files.map((it) => readFileSync(join(it.parentPath, it.name), "utf8")).join();
  expect([text.includes("from-wrangler"), text.includes("private-3f9")]).toEqual([true, false]);
});
