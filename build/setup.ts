import { createHash, randomBytes } from "node:crypto";
import { importGraph } from "./bundle/import-graph.ts";
import { directivePlugins } from "./cache-components/directive.ts";
import { cachePart } from "./cache/part.ts";
import { loadProject, type Project } from "./config/project.ts";
import { contentPart } from "./content/part.ts";
import type { BuildContext, BuildPart } from "./context.ts";
import { platformModules, workerEntryOf } from "./deploy/own-worker.ts";
import { deployPart } from "./deploy/part.ts";
import { writeRouteTypes } from "./init/route-types.ts";
import { pagesPart } from "./pages/part.ts";
import { pipelinePart } from "./pipeline/part.ts";
import { routesPlugins } from "./routes/plugin.ts";
import { readRoutes, type Routes } from "./routes/read.ts";

function createWarn(): (message: string) => void {
  const said = new Set<string>();
  return (message) => {
    if (!said.has(message)) console.warn(`Warning: ${message}`);
    said.add(message);
  };
}

function readProjectRoutes(project: Project, warn: (message: string) => void): Routes {
  const routes = readRoutes(project, warn);
  writeRouteTypes(project, routes.app);
  return routes;
}

function describeRoutes({
  graph,
  pages,
}: Routes): Pick<BuildContext, "routes" | "pages" | "hasAppRouter" | "metadataAssets" | "fileOf" | "graphVersion"> {
  const hasAppRouter = !pages || graph.pages.length > 0;
  const all = [...graph.pages, ...graph.handlers, ...(pages?.routes ?? [])];
  const files = new Map([...all, graph.notFound].map(({ record, file }) => [record.id, file]));
  const routes = all.map(({ record }) => record);
  const graphVersion = createHash("sha256").update(JSON.stringify(routes)).digest("base64url").slice(0, 8);
  const metadataAssets = graph.metadataFiles.filter(({ convention }) => !convention);
  return { routes, pages, hasAppRouter, metadataAssets, fileOf: (id) => files.get(id) ?? id, graphVersion };
}

export interface Setup {
  context: BuildContext;
  parts: BuildPart[];
  /** Reads the routes again. */
  rescan(): void;
}

/** Reads the project, and prepares every part of the product for one build. */
export async function setUp(
  root: string,
  folders: Pick<BuildContext, "workerDir" | "assetsDir">,
  mode: Project["mode"] = "production",
): Promise<Setup> {
  const startedAt = Date.now();
  const warn = createWarn();
  const project = await loadProject(root, warn, mode);
  let found = readProjectRoutes(project, warn);
  const context: BuildContext = {
    project,
    ...describeRoutes(found),
    deploymentVersion: randomBytes(9).toString("base64url"),
    workerEntry: workerEntryOf(project),
    imports: importGraph(),
    hashedFiles: new Map(),
    startedAt,
    privatePrefix: `/_selvage/${randomBytes(12).toString("hex")}`,
    isLocal: process.env.WRANGLER_COMMAND === "dev" || mode === "development",
    workerDir: folders.workerDir,
    assetsDir: folders.assetsDir,
    progress: (message) => console.log(message),
    warn,
  };
  const routes = { plugins: routesPlugins(context, () => found.graph) };
  return {
    context,
    parts: [
      routes,
      { plugins: [platformModules(project)] },
      pagesPart(context),
      await contentPart(context),
      await pipelinePart(context),
      // Before the actions are named, because it moves code.
      { plugins: directivePlugins(project) },
      deployPart(context),
      await cachePart(context),
    ],
    rescan() {
      found = readProjectRoutes(project, warn);
      // Open tabs would take another graph for a reason to reload, and lose their state.
      Object.assign(context, describeRoutes(found), { graphVersion: context.graphVersion });
    },
  };
}
