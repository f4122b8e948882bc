import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Plugin, Rolldown } from "vite";
import { type CachePlan, PLAN_PLACEHOLDER } from "../../protocol/cache/plan.ts";
import { exportValues, virtualModule } from "../bundle/data-module.ts";
import { packageFile } from "../bundle/package-files.ts";
import type { BuildContext, BuildPart } from "../context.ts";
import { prerender } from "./prerender.ts";
import { PRERENDER_ENTRY } from "./prerenderer.ts";
import { profilesOf, YEAR } from "./profiles.ts";
import { routeTable } from "./route-table.ts";

const MEMORY_LIMIT = 32 * 1024 * 1024;
const QUOTED_PLACEHOLDER = new RegExp(`(["'\`])${PLAN_PLACEHOLDER}\\1`, "g");

/** The files that no entry but the prerendering one reaches. */
function onlyForPrerendering(chunks: Rolldown.OutputChunk[]): string[] {
  const byName = new Map(chunks.map((chunk) => [chunk.fileName, chunk]));
  const reached = new Set(
    chunks.filter(({ isEntry, name }) => isEntry && name !== PRERENDER_ENTRY).map(({ fileName }) => fileName),
  );
  for (const name of reached) {
    const { imports = [], dynamicImports = [] } = byName.get(name) ?? {};
    for (const next of [...imports, ...dynamicImports]) reached.add(next);
  }
  return [...byName.keys()].filter((name) => !reached.has(name));
}

/** Its `finish` runs last: it prerenders, and prints the route table. */
export async function cachePart(context: BuildContext): Promise<BuildPart> {
  const { config, mode } = context.project;
  const settings = exportValues({
    builtAt: context.startedAt,
    label: config.deploymentId || process.env.NEXT_DEPLOYMENT_ID || config.generateBuildId || undefined,
    privatePrefix: context.privatePrefix,
    memoryLimit: config.cacheMaxMemorySize ?? MEMORY_LIMIT,
    expireTime: config.expireTime ?? YEAR,
    profiles: profilesOf(context.project),
    planText: PLAN_PLACEHOLDER,
  });
  const bundle = { canInvalidate: false, planFiles: [] as string[], prerenderFiles: [] as string[] };

  const prerendering: Plugin = {
    name: "selvage:prerender",
    config: () => ({
      environments: {
        rsc: {
          build: { rollupOptions: { input: { [PRERENDER_ENTRY]: packageFile("worker/cache/prerender/entry.ts") } } },
        },
      },
    }),
    generateBundle(_options, files) {
      if (this.environment.name !== "rsc") return;
      const chunks = Object.values(files).filter((file) => file.type === "chunk");
      const invalidate = packageFile("worker/cache/invalidation/invalidate.ts");
      bundle.canInvalidate = chunks.some(({ modules }) => modules[invalidate]?.renderedLength);
      bundle.prerenderFiles = onlyForPrerendering(chunks);
      bundle.planFiles = chunks.filter(({ code }) => code.includes(PLAN_PLACEHOLDER)).map(({ fileName }) => fileName);
    },
  };

  return {
    plugins: [virtualModule("virtual:selvage/cache", () => settings), mode === "production" && prerendering],
    async finish() {
      const { findings, ...found } = await prerender(context);
      const plan: CachePlan = { ...found, canInvalidate: bundle.canInvalidate };
      for (const path of bundle.planFiles.map((name) => join(context.workerDir, name))) {
        writeFileSync(
          path,
          readFileSync(path, "utf8").replace(QUOTED_PLACEHOLDER, () => JSON.stringify(JSON.stringify(plan))),
        );
      }
      for (const name of bundle.prerenderFiles.flatMap((file) => [file, `${file}.map`]))
        rmSync(join(context.workerDir, name), { force: true });
      context.progress(`Routes:\n${routeTable(context.routes, findings)}`);
    },
  };
}
