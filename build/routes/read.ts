import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Project } from "../project/project.ts";
import { checkAgainstOthers, type PagesFolder, scanPages } from "./pages-folder.ts";
import { buildGraph, type RouteGraph } from "./graph.ts";
import { type AppFolder, scanApp } from "./app-folder.ts";

export interface Routes {
  app: AppFolder;
  graph: RouteGraph;
  pages: PagesFolder | undefined;
}

const NO_APP: AppFolder = { name: "", place: "/", path: "app", files: {}, otherFiles: [], children: [] };

function readAppFolder({ root, sourceDir, config }: Project): AppFolder {
  const folder = join(sourceDir, "app");
  return existsSync(folder) ? scanApp(root, folder, config.pageExtensions) : NO_APP;
}

/** The routes of `app/` and of `pages/`. */
export function readRoutes(project: Project, warn: (message: string) => void): Routes {
  const app = readAppFolder(project);
  const graph = buildGraph(app, { project, warn });
  const pages = scanPages(project);
  if (pages) checkAgainstOthers(pages.routes, [...graph.pages, ...graph.handlers]);
  return { app, graph, pages };
}
