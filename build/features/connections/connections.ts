import type { Plugin } from "vite";
import type { BuildContext, Feature } from "../../bundling/context.ts";
import { type PackagePatch, redirectImports } from "../../bundling/package-patches.ts";
import { isScan, isServer, OWN_SOURCE, SCRIPT } from "../../bundling/transforms.ts";
import { packageFile } from "../../project/package-files.ts";
import { owningPackage } from "../../project/dependencies/packages.ts";
import { readWranglerSettings } from "../../project/wrangler/wrangler-settings.ts";
import { DRIVER_FILES, DRIVER_PACKAGES, driverPatches } from "./drivers.ts";

const WORKERS_MODULE = packageFile("worker/node/connections/workers-module.js");
const IMPORTS_SOCKETS = /["'](node:)?(net|tls)["']/;
const OPENS_SOCKETS =
  /\b(net|tls)\w*(\.default)?\.(connect|createConnection|Socket)\b|\b(createConnection|new Socket)\(/;

/** Gives each request its own client of a database, behind the one that the app keeps. */
export function connections({ project }: BuildContext): Feature {
  const isDev = project.mode === "development";
  const socketPackages = new Set<string>();
  let usesDrivers = isDev;

  const findDrivers: Plugin = {
    name: "selvage:find-drivers",
    applyToEnvironment: isServer,
    transform: {
      filter: { id: Object.values(DRIVER_FILES) },
      handler: () => void (usesDrivers = true),
    },
  };

  const findSockets: Plugin = {
    name: "selvage:find-sockets",
    apply: "build",
    applyToEnvironment: isServer,
    transform: {
      filter: { id: /\/node_modules\//, code: IMPORTS_SOCKETS },
      handler(code, id) {
        const name = isScan(this.environment) && !OWN_SOURCE.test(id) && owningPackage(id)?.name;
        if (name && !DRIVER_PACKAGES.test(name) && OPENS_SOCKETS.test(code)) socketPackages.add(name);
      },
    },
  };

  const workersModule: PackagePatch = {
    file: SCRIPT,
    mentions: "waitUntil",
    apply: (code) => (usesDrivers ? redirectImports(code, /cloudflare:workers/, WORKERS_MODULE) : code),
  };

  return {
    plugins: [findDrivers, findSockets],
    patches: [...driverPatches, workersModule],
    describe() {
      const { hyperdrives } = readWranglerSettings(project.root);
      return {
        usesDrivers,
        socketPackages: socketPackages.size > 0 ? [...socketPackages].sort() : undefined,
        hyperdrives: Object.keys(hyperdrives).length > 0 ? hyperdrives : undefined,
      };
    },
  };
}
