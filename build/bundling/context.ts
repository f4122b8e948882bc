import type { PluginOption } from "vite";
import type { AppDescription } from "../../protocol/description.ts";
import type { RouteRecord } from "../../protocol/route-table.ts";
import type { Project } from "../project/project.ts";
import type { ChosenReact } from "../project/dependencies/react.ts";
import type { PagesFolder } from "../routes/pages-folder.ts";
import type { ImportGraph } from "./import-graph.ts";
import type { PackagePatch } from "./package-patches.ts";

/** What every feature of one build shares. */
export interface BuildContext {
  project: Project;
  routes: RouteRecord[];
  /** Absent in an app without files in `pages/`. Its routes are in `routes` too. */
  pages: PagesFolder | undefined;
  /** False if only `pages/` renders pages. */
  hasAppRouter: boolean;
  react: ChosenReact;
  /** Files in `app/`, such as `favicon.ico`, that are served as public files. */
  metadataAssets: { file: string; segments: string[] }[];
  /** The path of a route's main file from the project's root, for messages. */
  fileOf(routeId: string): string;
  /** The module whose exports are those of the Worker. */
  workerEntry: string;
  imports: ImportGraph;
  /** The files that stand for hashed assets, by the path of their URL. */
  hashedFiles: Map<string, string>;
  /** The files and folders that the packages compiled so far read. */
  packageReads: Set<string>;
  deploymentVersion: string;
  graphVersion: string;
  startedAt: number;
  /** Assets below this path, such as `/_selvage/3f9c…`, are for the Worker alone. */
  privatePrefix: string;
  /** The build runs under `wrangler dev`. */
  isLocal: boolean;
  /** The bundles are made only to see whether they can be, so nothing is downloaded. */
  isTrial: boolean;
  /** Staging folders. They become the output only when the whole build has succeeded. */
  workerDir: string;
  assetsDir: string;
  progress(message: string): void;
  warn(message: string): void;
}

/** One feature of the product, as the build sees it. */
export interface Feature {
  plugins: PluginOption[];
  patches?: PackagePatch[];
  /** Its share of what the Worker is told about the app. The scans have ended before a bundle that is kept asks. */
  describe?(environment: string): Partial<AppDescription>;
  /** In development, reads again what it knows of the app's files. */
  rescan?(): void;
  /** Runs when the bundles are in the staging folders. */
  finish?(): Promise<void>;
}
