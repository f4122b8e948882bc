import { join } from "node:path";
import type { Plugin } from "vite";
import { lazyImport } from "../../bundling/data-module.ts";
import { FOREIGN_SCRIPT, isServer } from "../../bundling/transforms.ts";
import { packageFile } from "../../project/package-files.ts";
import { findPackage, manifestOf } from "../../project/dependencies/packages.ts";
import type { Project } from "../../project/project.ts";

const SENTRY = "@sentry/nextjs";
const SENTRY_TUNNEL = "virtual:selvage/sentry-tunnel";
const OUR_SENTRY_FILE = packageFile("worker/node/telemetry/sentry.ts");

/** What telemetry libraries, and others that want `waitUntil`, need of the host. */
export function telemetry(project: Project, hasInstrumentation: boolean) {
  const sentry = findPackage(SENTRY, project.root);
  // Earlier versions make their tunnel a rewrite.
  const servesTunnel = sentry !== undefined && "./tunnel" in Object(manifestOf(sentry).exports);
  let usesRequestHooks = project.mode === "development";

  const plugin: Plugin = {
    name: "selvage:telemetry",
    enforce: "pre",
    applyToEnvironment: isServer,
    resolveId: {
      filter: { id: new RegExp(`^(${SENTRY}|${SENTRY_TUNNEL})$`) },
      handler(source, importer) {
        if (source === SENTRY_TUNNEL) return this.resolve("@sentry/core/server", join(sentry!, "package.json"));
        return importer === OUR_SENTRY_FILE ? this.resolve(SENTRY, join(project.root, "package.json")) : undefined;
      },
    },
    transform: {
      filter: { id: FOREIGN_SCRIPT, code: /@(vercel|next)\/request-context|__cloudflare-context__/ },
      handler: () => void (usesRequestHooks = true),
    },
  };
  return {
    plugin,
    describe: (environment: string) => {
      const hasSentry = environment === "rsc" && sentry !== undefined && hasInstrumentation;
      return {
        usesRequestHooks,
        loadSentry: hasSentry ? lazyImport(OUR_SENTRY_FILE) : undefined,
        loadSentryTunnel: hasSentry && servesTunnel ? lazyImport(SENTRY_TUNNEL) : undefined,
      };
    },
  };
}
