import { createHash, randomBytes } from "node:crypto";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { packageFile } from "./bundle/package-files.ts";
import { importGraph } from "./bundle/import-graph.ts";
import { directivePlugin } from "./cache-components/directive.ts";
import { cachePart } from "./cache/part.ts";
import { loadProject, type Project } from "./config/project.ts";
import { contentPart } from "./content/part.ts";
import type { BuildContext, BuildPart } from "./context.ts";
import { deployPart } from "./deploy/part.ts";
import { pagesPart } from "./pages/part.ts";
import { checkAgainstOthers, scanPages } from "./pages/scan.ts";
import { pipelinePart } from "./pipeline/part.ts";
import { buildGraph, type RouteGraph } from "./routes/graph.ts";
import { routesPlugins } from "./routes/plugin.ts";
import { type AppFolder, scanApp } from "./routes/scan.ts";

const NO_APP: AppFolder = { name: "", place: "/", path: "app", files: {}, otherFiles: [], children: [] };

function createWarn(): (message: string) => void {
  const said = new Set<string>();
  return (message) => {
    if (!said.has(message)) console.warn(`Warning: ${message}`);
    said.add(message);
  };
}

function readGraph(project: Project, warn: (message: string) => void): RouteGraph {
  const { root, sourceDir, config } = project;
  const appDir = join(sourceDir, "app");
  const app = existsSync(appDir) ? scanApp(root, appDir, config.pageExtensions) : NO_APP;
  return buildGraph(app, { project, warn });
}

function describeGraph(
  graph: RouteGraph,
  project: Project,
): Pick<BuildContext, "routes" | "pages" | "hasAppRouter" | "metadataAssets" | "fileOf" | "graphVersion"> {
  const pages = scanPages(project);
  if (pages) checkAgainstOthers(pages.routes, [...graph.pages, ...graph.handlers]);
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
  let graph = readGraph(project, warn);
  const context: BuildContext = {
    project,
    ...describeGraph(graph, project),
    deploymentVersion: randomBytes(9).toString("base64url"),
    workerEntry: packageFile("worker/entry.ts"),
    imports: importGraph(),
    startedAt,
    privatePrefix: `/_selvage/${randomBytes(12).toString("hex")}`,
    isLocal: process.env.WRANGLER_COMMAND === "dev" || mode === "development",
    workerDir: folders.workerDir,
    assetsDir: folders.assetsDir,
    progress: (message) => console.log(message),
    warn,
  };
  const routes = { plugins: routesPlugins(context, () => graph) };
  return {
    context,
    parts: [
      routes,
      pagesPart(context),
      await contentPart(context),
      await pipelinePart(context),
      // Before the actions are named, because it moves code.
      { plugins: [directivePlugin(project)] },
      deployPart(context),
      await cachePart(context),
    ],
    rescan() {
      graph = readGraph(project, warn);
      // Open tabs would take another graph for a reason to reload, and lose their state.
      Object.assign(context, describeGraph(graph, project), { graphVersion: context.graphVersion });
    },
  };
}
