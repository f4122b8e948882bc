import type { PluginOption } from "vite";
import type { RouteRecord } from "../protocol/route-table.ts";
import type { ImportGraph } from "./bundle/import-graph.ts";
import type { Project } from "./config/project.ts";
import type { PagesFolder } from "./pages/scan.ts";

/** The folder, in the app's root, that a build writes. It holds `worker/` and `assets/`. */
export const OUTPUT_FOLDER = ".selvage";

/** What every part of one build shares. */
export interface BuildContext {
  project: Project;
  routes: RouteRecord[];
  /** Absent in an app without files in `pages/`. Its routes are in `routes` too. */
  pages: PagesFolder | undefined;
  /** False if only `pages/` renders pages. */
  hasAppRouter: boolean;
  /** Files in `app/`, such as `favicon.ico`, that are served as public files. */
  metadataAssets: { file: string; segments: string[] }[];
  /** The path of a route's main file from the project's root, for messages. */
  fileOf(routeId: string): string;
  /** The module whose exports are those of the Worker. */
  workerEntry: string;
  imports: ImportGraph;
  /** In development: the files that stand for hashed assets, by the path of their URL. */
  hashedFiles: Map<string, string>;
  deploymentVersion: string;
  graphVersion: string;
  startedAt: number;
  /** Assets below this path, such as `/_selvage/3f9c…`, are for the Worker alone. */
  privatePrefix: string;
  /** The build runs under `wrangler dev`. */
  isLocal: boolean;
  /** Staging folders. They become the output only when the whole build has succeeded. */
  workerDir: string;
  assetsDir: string;
  progress(message: string): void;
  warn(message: string): void;
}

/** One part of the product, as the build sees it. */
export interface BuildPart {
  plugins: PluginOption[];
  /** Runs when the bundles are in the staging folders. */
  finish?(): Promise<void>;
}
