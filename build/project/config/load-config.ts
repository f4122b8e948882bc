import { once } from "node:events";
import { existsSync } from "node:fs";
import module from "node:module";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { isRecord } from "../../../protocol/json.ts";
import { BuildError } from "../../messages/build-error.ts";
import { defaultConfig } from "./default-config.ts";
import type { Mode } from "../env-files.ts";
import { withoutBlanks } from "./loose-options.ts";
import { readUtf8 } from "../read-text.ts";

const NAMES = ["js", "mjs", "ts", "mts", "cjs"].map((extension) => `next.config.${extension}`);

const BACKGROUND_WORK_MS = 5000;

const standIn = (name: string) => fileURLToPath(new URL(`../stand-ins/${name}`, import.meta.url));
/** What configs and their plugins import from packages that need not be installed. */
const STAND_INS: Record<string, string> = {
  "next/constants": standIn("constants.cjs"),
  "next/constants.js": standIn("constants.cjs"),
  "@opennextjs/cloudflare": standIn("open-next.cjs"),
  "next/package.json": standIn("manifest.json"),
};

export function findConfigFile(root: string): string | undefined {
  return NAMES.find((name) => existsSync(join(root, name)));
}

/** Options that Next.js 13 to 15 knew under `experimental`, and their names today. */
const MOVED_OPTIONS = {
  serverComponentsExternalPackages: "serverExternalPackages",
  outputFileTracingIncludes: "outputFileTracingIncludes",
  reactCompiler: "reactCompiler",
  cacheComponents: "cacheComponents",
  dynamicIO: "cacheComponents",
  cacheLife: "cacheLife",
};

function withTodaysNames(config: Record<string, unknown>): Record<string, unknown> {
  const { turbo, ...experimental } = Object(config.experimental);
  const renamed: Record<string, unknown> = {};
  for (const [earlier, name] of Object.entries(MOVED_OPTIONS)) {
    renamed[name] ??= experimental[earlier];
    delete experimental[earlier];
  }
  const turbopack = turbo ? { ...turbo, ...Object(config.turbopack) } : config.turbopack;
  return withoutBlanks({ ...renamed, ...config, experimental, turbopack });
}

/** Some plugins start to generate files and do not wait for it, trusting that Next.js is slow to start. */
async function backgroundWork(): Promise<void> {
  // Node says it again only after its loop has had more to do.
  setImmediate(() => {});
  await once(process, "beforeExit", { signal: AbortSignal.timeout(BACKGROUND_WORK_MS) }).catch(() => {});
}

/** Runs the config file, its function if it exports one, and the options that are functions. */
export async function evaluateConfig(root: string, file: string, mode: Mode): Promise<Record<string, unknown>> {
  readUtf8(join(root, file));
  // Plugins then describe their aliases and loaders as data, under `turbopack`, and not as a webpack function.
  process.env.TURBOPACK = "1";
  const hooks = module.registerHooks?.({
    resolve(specifier, context, nextResolve) {
      const path = STAND_INS[specifier];
      return path ? { url: pathToFileURL(path).href, shortCircuit: true } : nextResolve(specifier, context);
    },
  });
  try {
    const { createJiti } = await import("jiti");
    const path = join(root, file);
    const tsconfigPaths = existsSync(join(root, "tsconfig.json"));
    const jiti = createJiti(path, { alias: STAND_INS, fsCache: false, moduleCache: false, tsconfigPaths });
    const exported = await jiti.import(path, { default: true });
    const phase = mode === "production" ? "phase-production-build" : "phase-development-server";
    const config: unknown =
      typeof exported === "function" ? await exported(phase, { defaultConfig: defaultConfig() }) : exported;
    if (!isRecord(config)) throw new Error("its default export is no object, and no function that returns one");
    const result = withTodaysNames(withoutBlanks(config));
    for (const name of ["headers", "redirects", "rewrites", "generateBuildId"]) {
      const rules = config[name];
      if (typeof rules === "function") result[name] = await rules.call(config);
    }
    if (mode === "production") await backgroundWork();
    return result;
  } catch (error) {
    const cause = (error instanceof Error ? error.message : String(error)).split("\nRequire stack")[0]?.trim();
    throw new BuildError(`${file} could not be loaded: ${cause}\nCorrect the file, or install what it imports.`);
  } finally {
    hooks?.deregister();
  }
}
