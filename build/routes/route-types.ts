import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { parseFolder, parseUrlSegment } from "../../protocol/folder.ts";
import { patternSegments } from "../../protocol/route-trie.ts";
import type { Project } from "../project/project.ts";
import { patternOf, urlSegments } from "./endpoint.ts";
import type { Routes } from "./read.ts";
import { type AppFolder, listChains } from "./app-folder.ts";

/** Next.js generates a file of this name too, so an app's tsconfig.json includes it and its .gitignore lists it. */
export const TYPES_FILE = "next-env.d.ts";

const quote = JSON.stringify;

function hasNext(root: string): boolean {
  try {
    return Boolean(createRequire(join(root, "package.json")).resolve("next/package.json"));
  } catch {
    return false;
  }
}

function paramsIn(pattern: string): { name: string; type: string; isOptional: boolean }[] {
  return patternSegments(pattern)
    .map(parseUrlSegment)
    .flatMap((segment) => {
      if (segment.kind === "static") return [];
      return [
        {
          name: segment.param,
          type: segment.kind === "dynamic" ? "string" : "string[]",
          isOptional: segment.kind === "optional-catch-all",
        },
      ];
    });
}

/** The patterns that a link may lead to: pages and handlers of both routers, and the sources of redirects and rewrites. */
function linkPatterns({ config }: Project, { graph, pages }: Routes): string[] {
  const records = [...graph.pages, ...graph.handlers, ...(pages?.routes ?? [])].map(({ record }) => record);
  const sources = [config.redirects, ...Object.values(config.rewrites)]
    .flat()
    .map(({ source }) =>
      source.replace(/:(\w+)(?:\([^)]*\))?([*+?]?)/g, (_, name, times) =>
        times === "+" ? `[...${name}]` : times ? `[[...${name}]]` : `[${name}]`,
      ),
    );
  const own = records.filter((it) => !("intercepts" in it && it.intercepts)).map(({ pattern }) => pattern);
  return [...new Set([...own, ...sources])];
}

export function describeRouteTypes(app: AppFolder, links: string[] = []): string {
  const folders = listChains(app).map((chain) => ({
    chain,
    folder: chain.at(-1)!,
    pattern: patternOf(urlSegments(chain)),
  }));
  const patterns = [
    ...new Set(folders.filter(({ folder }) => Object.keys(folder.files).length > 0).map(({ pattern }) => pattern)),
  ];
  const params = patterns.map((pattern) => {
    const members = paramsIn(pattern).map(
      ({ name, type, isOptional }) => ` ${quote(name)}${isOptional ? "?" : ""}: ${type};`,
    );
    return `  ${quote(pattern)}: {${members.join("")} };\n`;
  });

  const layouts = folders.filter(({ folder }) => folder.files.layout);
  const slots = new Map<string, string[]>();
  for (const { folder, pattern } of layouts) {
    const names = folder.children
      .filter(({ name }) => parseFolder(name).kind === "slot")
      .map(({ name }) => quote(name.slice(1)));
    if (names.length > 0) slots.set(pattern, [...(slots.get(pattern) ?? []), ...names]);
  }

  const roots = layouts
    .filter(({ chain }) => chain.filter(({ files }) => files.layout).length === 1)
    .map(({ pattern }) => paramsIn(pattern));
  const getters = [...new Map(roots.flat().map((param) => [param.name, param])).values()]
    .filter(({ name }) => /^[A-Za-z_$][\w$]*$/.test(name))
    .map(({ name, type, isOptional }) => {
      const isAlways = !isOptional && roots.every((root) => root.some((other) => other.name === name));
      return `  export function ${name}(): Promise<${type}${isAlways ? "" : " | undefined"}>;\n`;
    });

  return [
    `// Written by selvage on each build. Do not edit it.\n/// <reference types="selvage/types" />\n`,
    `interface SelvageRouteParams {\n${params.join("")}}\n`,
    `interface SelvageLayoutSlots {\n${[...slots].map(([pattern, names]) => `  ${quote(pattern)}: ${names.join(" | ")};\n`).join("")}}\n`,
    `interface SelvageLinks {\n${links.map((pattern) => `  ${quote(pattern)}: true;\n`).join("")}}\n`,
    `declare module "next/root-params" {\n${getters.join("")}}\n`,
  ].join("\n");
}

/** Gives a TypeScript app the types of `next`. One that still has that package keeps its types, and this file. */
export function writeRouteTypes(project: Project, routes: Routes): void {
  const { root, config } = project;
  if (!existsSync(join(root, "tsconfig.json")) || hasNext(root)) return;
  const [path, text] = [
    join(root, TYPES_FILE),
    describeRouteTypes(routes.app, config.typedRoutes ? linkPatterns(project, routes) : []),
  ];
  if (!existsSync(path) || readFileSync(path, "utf8") !== text) writeFileSync(path, text);
}
