import { writeFileSync } from "node:fs";
import { isAbsolute, join, relative } from "node:path";
import { gzipSync } from "node:zlib";
import { getPluginApi } from "@vitejs/plugin-rsc";
import { normalizePath, type Plugin, type Rolldown } from "vite";
import { closureOf } from "../../bundling/chunk-closure.ts";
import type { BuildContext, Feature } from "../../bundling/context.ts";
import { APP_ROUTER_ENTRY, pageModuleId, PAGES_ROUTER_ENTRY, PRERENDER_ENTRY } from "../../bundling/entries.ts";
import { isScan } from "../../bundling/transforms.ts";
import { packageFile } from "../../project/package-files.ts";
import { OUTPUT_FOLDER } from "../../project/wrangler/required-config.ts";
import { renderReport, type Section } from "./report.ts";

type Chunk = Rolldown.OutputChunk;

const REPORT = `${OUTPUT_FOLDER}/analysis.html`;

/** A package counts as one item, and each of the app's files as its own. */
function labelOf(id: string, root: string): string {
  const path = id.replace(/^\0/, "").replace(/\?.*/, "");
  if (!isAbsolute(path)) return "generated code";
  if (["client/", "protocol/", "worker/"].some((folder) => path.startsWith(packageFile(folder)))) return "selvage";
  return /.*\/node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path)?.[1] ?? normalizePath(relative(root, path));
}

/** Writes a page that shows what fills the Worker and each route's client bundle. */
export function analysis(context: BuildContext): Feature {
  const { root } = context.project;
  const bundles: Record<string, Rolldown.OutputBundle> = {};
  const clientModules: string[] = [];
  const gzipped = new Map<Chunk, number>();
  const plugin: Plugin = {
    name: "selvage:analyze",
    writeBundle(_options, bundle) {
      if (isScan(this.environment)) return;
      // The bundler frees its own copy of these.
      const copies = Object.values(bundle).flatMap((file) => {
        if (file.type !== "chunk") return [];
        const { type, fileName, name, isEntry, code, imports } = file;
        const modules = Object.fromEntries(
          Object.entries(file.modules).map(([id, { renderedLength }]) => [id, { renderedLength }]),
        );
        return [[fileName, { type, fileName, name, isEntry, code, imports: [...imports], modules }]];
      });
      bundles[this.environment.name] = Object.fromEntries(copies);
      if (this.environment.name === "client")
        clientModules.push(
          ...Object.keys(getPluginApi(this.environment.getTopLevelConfig())!.manager.clientReferenceMetaMap),
        );
    },
  };

  function section(title: string, chunks: Chunk[]): Section {
    const items = new Map<string, number>();
    let gzip = 0;
    for (const chunk of chunks) {
      if (!gzipped.has(chunk)) gzipped.set(chunk, gzipSync(chunk.code).length);
      gzip += gzipped.get(chunk)!;
      // Sizes are known from before minifying, so each module gets its share of the result.
      const modules = Object.entries(chunk.modules);
      const scale =
        Buffer.byteLength(chunk.code) / (modules.reduce((sum, [, { renderedLength }]) => sum + renderedLength, 0) || 1);
      for (const [id, { renderedLength }] of modules) {
        const label = labelOf(id, root);
        items.set(label, (items.get(label) ?? 0) + renderedLength * scale);
      }
    }
    return { title, gzip, items: [...items].sort((a, b) => b[1] - a[1]) };
  }

  function routeSections(): Section[] {
    const client = bundles.client as Record<string, Chunk>;
    const homes = new Map(
      Object.values(client).flatMap((chunk) => Object.keys(chunk.modules).map((id) => [id, chunk.fileName])),
    );
    const chunksFor = (ids: string[]) =>
      [...new Set(ids.flatMap((id) => closureOf(homes.get(id) ?? "", client).scripts))].map((name) => client[name]!);
    const users = clientModules.map((id) => ({ id, users: context.imports.usersOf(id) }));
    const inApp = context.routes
      .filter(({ kind }) => kind === "page")
      .map(({ id, pattern }, index) => {
        const own = users.filter((module) => module.users.has(pageModuleId(index))).map((module) => module.id);
        return section(`${pattern} (${context.fileOf(id)})`, chunksFor([APP_ROUTER_ENTRY, ...own]));
      });
    const inPages = (context.pages?.routes ?? [])
      .filter(({ record }) => record.pages === "page")
      .map(({ record, path }) => section(`${record.pattern} (pages)`, chunksFor([PAGES_ROUTER_ENTRY, path])));
    return [...inApp, ...inPages].sort((a, b) => b.gzip - a.gzip);
  }

  return {
    plugins: [plugin],
    async finish() {
      const chunks = [bundles.rsc, bundles.ssr].flatMap((bundle) => Object.values(bundle ?? {})) as Chunk[];
      const worker = section(
        "All scripts",
        chunks.filter(({ isEntry, name }) => !isEntry || name !== PRERENDER_ENTRY),
      );
      const atStart = closureOf("index.js", bundles.rsc!).scripts.map((name) => bundles.rsc![name] as Chunk);
      writeFileSync(
        join(root, REPORT),
        renderReport([worker, section("Loaded at start-up", atStart)], routeSections()),
      );
      context.progress(`Wrote ${REPORT}`);
    },
  };
}
