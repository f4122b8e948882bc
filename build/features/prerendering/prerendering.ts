import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Plugin, Rolldown } from "vite";
import { type CachePlan, PLAN_PLACEHOLDER } from "../../../protocol/cache/plan.ts";
import type { BuildContext, Feature } from "../../bundling/context.ts";
import { PRERENDER_ENTRY } from "../../bundling/entries.ts";
import { withExcerpts } from "../../messages/place.ts";
import { YEAR } from "../../project/config/cache-lives.ts";
import { packageFile } from "../../project/package-files.ts";
import { placeInRoute } from "./failure.ts";
import { profilesOf } from "./profiles.ts";
import { dynamicReasonOf, type Finding, prerender } from "./render-routes.ts";
import { routeTable } from "./summary.ts";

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

/** Next.js refuses such a page. Here it works, but is never cached, which its author may not expect. */
function warnOfQueries(context: BuildContext, findings: Finding[]): void {
  for (const finding of findings) {
    const id = finding.routeId;
    if (!dynamicReasonOf(finding)?.includes("useSearchParams()")) continue;
    const message = `${context.fileOf(id)}: useSearchParams() is called outside <Suspense>, so the page is rendered for each request. Wrap the component that calls it in <Suspense>, or export dynamic = "force-dynamic".`;
    context.warn(withExcerpts(message + placeInRoute(context, id, /\buseSearchParams\(/), context.project.root));
  }
}

/** Its `finish` runs last: it prerenders, and prints the route table. */
export function prerendering(context: BuildContext): Feature {
  const { config, mode } = context.project;
  const description = {
    memoryLimit: config.cacheMaxMemorySize ?? MEMORY_LIMIT,
    expireTime: config.expireTime ?? YEAR,
    profiles: profilesOf(context.project),
    planText: PLAN_PLACEHOLDER,
  };
  const bundle = { canInvalidate: false, planFiles: [] as string[], prerenderFiles: [] as string[] };

  const plugin: Plugin = {
    name: "selvage:prerender",
    config: () => ({
      environments: {
        rsc: {
          build: { rollupOptions: { input: { [PRERENDER_ENTRY]: packageFile("worker/prerender/prerenderer.ts") } } },
        },
      },
    }),
    generateBundle(_options, files) {
      if (this.environment.name !== "rsc") return;
      const chunks = Object.values(files).filter((file) => file.type === "chunk");
      const invalidate = packageFile("worker/data-cache/invalidation/invalidate.ts");
      bundle.canInvalidate = chunks.some(({ modules }) => modules[invalidate]?.renderedLength);
      bundle.prerenderFiles = onlyForPrerendering(chunks);
      bundle.planFiles = chunks.filter(({ code }) => code.includes(PLAN_PLACEHOLDER)).map(({ fileName }) => fileName);
    },
  };

  return {
    plugins: [mode === "production" && plugin],
    describe: () => description,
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
      warnOfQueries(context, findings);
      context.progress(`Routes:\n${routeTable(context.routes, findings)}`);
    },
  };
}
