import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import react from "@vitejs/plugin-react";
import { type InlineConfig, type Plugin, searchForWorkspaceRoot } from "vite";
import type { Setup } from "../../assembly/setup.ts";
import { packageFile } from "../../project/package-files.ts";
import { OUTPUT_FOLDER } from "../../project/wrangler/required-config.ts";
import { commonJsInApp } from "./commonjs-app.ts";
import { compileLibraries } from "./libraries/compile.ts";
import { askForNames } from "./libraries/for-browser.ts";
import { filesBeside } from "./libraries/resolving.ts";
import { spareLibraries } from "./libraries/spare.ts";
import { errorOverlay } from "./overlay.ts";
import { promptRefresh } from "./prompt-refresh.ts";
import { moduleWorkers } from "./web-workers.ts";

export interface DevOptions {
  port: number;
  hostname: string;
}

const wasmModules: Plugin = {
  name: "selvage:dev-wasm",
  enforce: "pre",
  applyToEnvironment: ({ name }) => name !== "client",
  load: {
    filter: { id: /\.wasm(\?module)?$/ },
    handler: (id) => `export default __selvageCompileWasm("${readFileSync(id.replace(/\?.*/, ""), "base64")}");`,
  },
};

/** Vite would bundle packages anew, and reload the page, each time that it finds another. They travel in packs instead. */
const noPrebundling: Plugin = {
  name: "selvage:dev-no-prebundling",
  configEnvironment: {
    order: "post",
    handler: (_name, environment) => void (environment.optimizeDeps = { noDiscovery: true, include: [] }),
  },
};

/** Packages may be installed in any folder above the app. */
function packageFolders(folder: string): string[] {
  return [join(folder, "node_modules"), ...(dirname(folder) === folder ? [] : packageFolders(dirname(folder)))];
}

export function devConfig({ context }: Setup, { port, hostname }: DevOptions): InlineConfig {
  const { root, config } = context.project;
  return {
    // The app's own URLs never reach Vite, so its files need no base.
    base: "/",
    cacheDir: join(root, OUTPUT_FOLDER, "dev/cache"),
    logLevel: "error",
    clearScreen: false,
    server: {
      port,
      host: hostname,
      strictPort: true,
      cors: false,
      allowedHosts: config.allowedDevOrigins.map((host) => host.replace(/^\*+/, "")),
      fs: {
        allow: [searchForWorkspaceRoot(root), packageFile(""), ...packageFolders(root)],
        deny: [".env*", ".dev.vars*", "*.{crt,pem}", "**/.{git,wrangler}/**"],
      },
      watch: { ignored: [`**/${OUTPUT_FOLDER}/**`, "**/.wrangler/**", "**/.next/**"] },
    },
    plugins: [
      react(),
      promptRefresh,
      noPrebundling,
      spareLibraries,
      filesBeside(),
      commonJsInApp(root),
      compileLibraries(),
      askForNames(),
      moduleWorkers,
      wasmModules,
      errorOverlay(root),
    ],
  };
}
