import { createHash, randomBytes } from "node:crypto";
import type { BuildContext, Feature } from "../bundling/context.ts";
import { importGraph } from "../bundling/import-graph.ts";
import { workerEntryOf } from "../project/wrangler/own-worker.ts";
import type { Project } from "../project/project.ts";
import { chooseReact } from "../project/dependencies/react.ts";
import { readRoutes, type Routes } from "../routes/read.ts";
import { writeRouteTypes } from "../routes/route-types.ts";
import { listFeatures } from "./features.ts";

function readProjectRoutes(project: Project, warn: (message: string) => void): Routes {
  const routes = readRoutes(project, warn);
  writeRouteTypes(project, routes);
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
  features: Feature[];
  /** Reads the routes and the proxy again. */
  rescan(): void;
}

type Surroundings = Pick<BuildContext, "workerDir" | "assetsDir" | "startedAt" | "isTrial" | "warn">;

/** Prepares every feature of the product for one build. */
export async function setUp(project: Project, surroundings: Surroundings): Promise<Setup> {
  const { mode, modules } = project;
  const { warn } = surroundings;
  for (const prepare of [...modules.server.preparations, ...modules.client.preparations]) await prepare();
  let found = readProjectRoutes(project, warn);
  const described = describeRoutes(found);
  const routers = {
    app: described.hasAppRouter,
    pages: Boolean(found.pages?.routes.some(({ record }) => record.pages === "page")),
  };
  const context: BuildContext = {
    ...surroundings,
    project,
    ...described,
    react: chooseReact(project.root, routers, warn),
    deploymentVersion: randomBytes(9).toString("base64url"),
    workerEntry: workerEntryOf(project),
    imports: importGraph(),
    hashedFiles: new Map(),
    packageReads: new Set(),
    privatePrefix: `/_selvage/${randomBytes(12).toString("hex")}`,
    isLocal: process.env.WRANGLER_COMMAND === "dev" || mode === "development",
    progress: (message) => console.log(message),
  };
  const features = await listFeatures(context, () => found.graph);
  return {
    context,
    features,
    rescan() {
      found = readProjectRoutes(project, warn);
      // Open tabs would take another graph for a reason to reload, and lose their state.
      Object.assign(context, describeRoutes(found), { graphVersion: context.graphVersion });
      for (const feature of features) feature.rescan?.();
    },
  };
}
