import { existsSync } from "node:fs";
import { join } from "node:path";

/** `next.config`, checked and with its defaults filled in. */
export interface AppConfig {
  basePath: string;
  /** Without a trailing slash; "" if there is none. */
  assetPrefix: string;
  trailingSlash: boolean;
  pageExtensions: string[];
  reactStrictMode: boolean;
  cacheComponents: boolean;
  authInterrupts: boolean;
  globalNotFound: boolean;
  /** In seconds. */
  staleTimes: { dynamic: number; static: number };
  serverActions: { allowedOrigins: string[]; bodySizeLimit: number };
  /** The source of a regular expression. */
  htmlLimitedBots: string | undefined;
}

export interface Project {
  root: string;
  /** The folder that holds `app/`: the root, or its `src/`. */
  sourceDir: string;
  config: AppConfig;
}

export async function loadProject(root: string, _warn: (message: string) => void): Promise<Project> {
  const config: AppConfig = {
    basePath: "",
    assetPrefix: "",
    trailingSlash: false,
    pageExtensions: ["tsx", "ts", "jsx", "js"],
    reactStrictMode: true,
    cacheComponents: false,
    authInterrupts: true,
    globalNotFound: false,
    staleTimes: { dynamic: 0, static: 300 },
    serverActions: { allowedOrigins: [], bodySizeLimit: 1024 * 1024 },
    htmlLimitedBots: undefined,
  };
  return { root, sourceDir: existsSync(join(root, "app")) ? root : join(root, "src"), config };
}
