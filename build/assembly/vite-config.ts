import { builtinModules } from "node:module";
import { join } from "node:path";
import { type EnvironmentOptions, esmExternalRequirePlugin, type InlineConfig } from "vite";
import type { BuildContext, Feature } from "../bundling/context.ts";
import { patchPackages } from "../bundling/package-patches.ts";
import { scriptTargets } from "../project/browsers.ts";
import { bundlerLog, viteLogger } from "./bundler-logs.ts";
import { descriptionModules } from "./description.ts";

const PLATFORM_MODULES = [/^node:/, /^cloudflare:/, ...builtinModules];
const STATIC = "_next/static";

function serverEnvironment(outDir: string, conditions: string[]): EnvironmentOptions {
  return {
    keepProcessEnv: true,
    resolve: {
      noExternal: true,
      builtins: PLATFORM_MODULES,
      // "unwasm" asks for `.wasm` files, in place of bytes that a Worker may not compile.
      conditions: [...conditions, "unwasm", "module", "node", "development|production"],
      mainFields: ["module", "main"],
    },
    build: {
      outDir,
      target: "es2024",
      minify: true,
      sourcemap: true,
      rolldownOptions: {
        platform: "neutral",
        // workerd takes every export of the entry for a handler.
        preserveEntrySignatures: "strict",
        // workerd has no `require`, so CommonJS packages must import the platform's modules.
        plugins: [esmExternalRequirePlugin({ external: PLATFORM_MODULES })],
        output: {
          entryFileNames: "[name].js",
          chunkFileNames: "chunks/[hash].js",
          sourcemapExcludeSources: true,
        },
      },
    },
  };
}

export function viteConfig(context: BuildContext, features: Feature[]): InlineConfig {
  const { root, config, mode } = context.project;
  return {
    root,
    mode,
    configFile: false,
    envDir: false,
    publicDir: false,
    logLevel: "warn",
    customLogger: mode === "production" ? viteLogger(context) : undefined,
    // A default import of compiled CommonJS is its `default`, whatever the `type` of the importing package.
    legacy: { inconsistentCjsInterop: true },
    base: `${config.assetPrefix || config.basePath}/`,
    define: { "process.env.NODE_ENV": JSON.stringify(mode) },
    oxc: { jsx: { runtime: "automatic", development: mode === "development" } },
    build: {
      assetsDir: STATIC,
      emptyOutDir: false,
      reportCompressedSize: false,
      modulePreload: { polyfill: false },
      chunkSizeWarningLimit: Infinity,
      rolldownOptions: {
        onLog: bundlerLog(context),
      },
    },
    environments: {
      rsc: serverEnvironment(context.workerDir, ["react-server"]),
      ssr: serverEnvironment(join(context.workerDir, "ssr"), []),
      client: {
        build: {
          outDir: join(context.assetsDir, config.basePath),
          target: scriptTargets(context.project.browsers),
          sourcemap: config.productionBrowserSourceMaps,
          rolldownOptions: { output: { entryFileNames: `${STATIC}/[hash].js`, chunkFileNames: `${STATIC}/[hash].js` } },
        },
      },
    },
    plugins: [
      context.imports.plugin,
      descriptionModules(context, features),
      patchPackages(features.flatMap(({ patches = [] }) => patches)),
      features.map(({ plugins }) => plugins),
    ],
  };
}
