import { existsSync } from "node:fs";
import { join } from "node:path";
import { BuildError } from "../messages/build-error.ts";
import { type Browsers, readBrowsers } from "./browsers.ts";
import { envFileNames, type Mode, readEnvFiles, shellVariables } from "./env-files.ts";
import { evaluateConfig, findConfigFile } from "./config/load-config.ts";
import { readManifest } from "./dependencies/manifest.ts";
import type { ModuleSettings } from "./modules/module-settings.ts";
import { readModuleSettings } from "./modules/read-modules.ts";
import { nextVersionOf, withImageDefaultsOf } from "./dependencies/next-version.ts";
import { unsupportedOptions } from "./support/option-support.ts";
import { readText } from "./read-text.ts";
import { type NextOptions, parseOptions } from "./config/schema.ts";
import { readTsconfig, type Tsconfig } from "./tsconfig.ts";

type Flattened = Omit<NextOptions, "experimental" | "htmlLimitedBots" | "reactStrictMode"> &
  NextOptions["experimental"];

/** `next.config`, checked and with its defaults filled in. Experimental options stand beside the others. */
export interface AppConfig extends Flattened {
  reactStrictMode: boolean;
  /** The source of a regular expression. */
  htmlLimitedBots: string | undefined;
}

/** What is known of a project once its config is read. */
export type Site = Pick<Project, "root" | "sourceDir" | "mode" | "configFile" | "config" | "nextMajor">;

export interface Project {
  root: string;
  /** The folder that holds `app/`: the root, or its `src/`. */
  sourceDir: string;
  mode: Mode;
  /** The name of the config file, for messages. */
  configFile: string;
  config: AppConfig;
  /** The major version of Next.js that the app was written for. */
  nextMajor: number;
  /** The variables that the `.env` files name. */
  env: Record<string, string>;
  modules: { client: ModuleSettings; server: ModuleSettings };
  tsconfig: Tsconfig | undefined;
  browsers: Browsers;
}

export function findSourceDir(root: string): string {
  const hasRoutes = (folder: string) => ["app", "pages"].some((name) => existsSync(join(folder, name)));
  const sourceDir = [root, join(root, "src")].find(hasRoutes);
  if (sourceDir) return sourceDir;
  throw new BuildError(`${root} has no app/ or src/app/ folder. Run selvage in the root of a Next.js app.`);
}

/** Also puts the `.env` files into `process.env`, where the config and its plugins expect them. */
export async function loadProject(
  root: string,
  warn: (message: string) => void,
  mode: Mode = "production",
): Promise<Project> {
  const sourceDir = findSourceDir(root);
  // Node and the bundler would fail on a faulty one without naming it.
  readManifest(root);
  const { NODE_ENV: _fixedByMode, ...env } = readEnvFiles(root, envFileNames(mode), shellVariables(root));
  Object.assign(process.env, env, { NODE_ENV: mode });

  const found = findConfigFile(root);
  const configFile = found ?? "next.config.js";
  const written = found ? await evaluateConfig(root, found, mode) : {};
  for (const message of unsupportedOptions(written, found ? readText(join(root, found)) : ""))
    warn(`${configFile}: ${message}`);

  const [nextMajor] = nextVersionOf(root);
  const { experimental, htmlLimitedBots, reactStrictMode, ...options } = parseOptions(
    withImageDefaultsOf(nextMajor, written),
    configFile,
    warn,
  );
  if (!["default", "custom"].includes(options.images.loader)) {
    warn(
      `${configFile}: \`images.loader: "${options.images.loader}"\` has no effect, as with next/image in Next.js. Build that service's URLs in an \`images.loaderFile\`.`,
    );
  }
  if (options.partialPrefetching && !options.cacheComponents)
    warn(`${configFile}: \`partialPrefetching\` has no effect without \`cacheComponents: true\`. Set that too.`);
  const config = {
    ...options,
    ...experimental,
    typedRoutes: options.typedRoutes ?? experimental.typedRoutes,
    htmlLimitedBots: htmlLimitedBots?.source,
    reactStrictMode: reactStrictMode ?? true,
  };
  const site = { root, sourceDir, mode, configFile, config, nextMajor };
  const [tsconfig, browsers] = [readTsconfig(site), await readBrowsers(root, mode)];
  return { ...site, env, tsconfig, browsers, modules: await readModuleSettings(site, written, warn) };
}
