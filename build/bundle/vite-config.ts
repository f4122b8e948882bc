import { builtinModules } from "node:module";
import { join } from "node:path";
import rsc from "@vitejs/plugin-rsc";
import { type EnvironmentOptions, esmExternalRequirePlugin, type InlineConfig, type PluginOption } from "vite";
import type { BuildContext } from "../context.ts";
import { configuredPaths, jsxInJavaScript } from "./app-source.ts";
import { clientReferences, groupOf } from "./client-references.ts";
import { commonJsClientModules } from "./commonjs-client.ts";
import { exportValues, virtualModule } from "./data-module.ts";
import { htmlInServerCode } from "./html-in-server-code.ts";
import { nextModules } from "./next-modules.ts";
import { packageFile } from "./package-files.ts";
import { reactBuilds } from "./react.ts";
import { stylesheetOrder } from "./stylesheets.ts";

const PLATFORM_MODULES = [/^node:/, /^cloudflare:/, ...builtinModules];
const STATIC = "_next/static";

function serverEnvironment(outDir: string, conditions: string[]): EnvironmentOptions {
  return {
    keepProcessEnv: true,
    resolve: {
      noExternal: true,
      builtins: PLATFORM_MODULES,
      // "unwasm" asks for `.wasm` files, in place of bytes that a Worker may not compile.
      conditions: [...conditions, "workerd", "worker", "unwasm", "module", "node", "development|production"],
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

function settings({ project: { config } }: BuildContext): string {
  const { basePath, trailingSlash, authInterrupts, serverActions, htmlLimitedBots, staleTimes, reactStrictMode } =
    config;
  return exportValues({
    basePath,
    trailingSlash,
    i18n: config.i18n,
    authInterrupts,
    serverActions,
    htmlLimitedBots,
    staleTimes,
    reactStrictMode,
    cacheComponents: config.cacheComponents,
  });
}

export function viteConfig(
  context: BuildContext,
  plugins: PluginOption[],
  mode: "production" | "development",
): InlineConfig {
  const { root, config } = context.project;
  return {
    root,
    mode,
    configFile: false,
    envDir: false,
    publicDir: false,
    logLevel: "silent",
    base: `${config.assetPrefix || config.basePath}/`,
    define: { "process.env.NODE_ENV": JSON.stringify(mode) },
    oxc: { jsx: { runtime: "automatic", development: mode === "development" } },
    resolve: { dedupe: ["react", "react-dom"] },
    build: {
      assetsDir: STATIC,
      emptyOutDir: false,
      reportCompressedSize: false,
      modulePreload: { polyfill: false },
    },
    environments: {
      rsc: serverEnvironment(context.workerDir, ["react-server"]),
      ssr: serverEnvironment(join(context.workerDir, "ssr"), []),
      client: {
        build: {
          outDir: join(context.assetsDir, config.basePath),
          target: "es2022",
          sourcemap: config.productionBrowserSourceMaps,
          rolldownOptions: { output: { entryFileNames: `${STATIC}/[hash].js`, chunkFileNames: `${STATIC}/[hash].js` } },
        },
      },
    },
    plugins: [
      htmlInServerCode(root),
      reactBuilds(root),
      ...plugins,
      nextModules(context),
      configuredPaths(root),
      jsxInJavaScript(),
      commonJsClientModules(),
      virtualModule("virtual:selvage/settings", () => settings(context)),
      rsc({
        entries: {
          rsc: context.workerEntry,
          ssr: packageFile("worker/html/render.tsx"),
          client: packageFile(context.hasAppRouter ? "client/entry.tsx" : "client/pages/entry.tsx"),
        },
        serverHandler: false,
        rscCssTransform: false,
        clientChunks: groupOf,
      }),
      clientReferences(),
      stylesheetOrder(),
    ],
  };
}
