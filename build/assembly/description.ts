import type { Plugin } from "vite";
import type { AppDescription, Settings } from "../../protocol/description.ts";
import type { BuildContext, Feature } from "../bundling/context.ts";
import { exportValues, virtualModule } from "../bundling/data-module.ts";
import { APP_MODULE } from "../bundling/entries.ts";
import { isServer } from "../bundling/transforms.ts";
import { packageFile } from "../project/package-files.ts";

/** Parts of the Worker that load with it, but only in an app that needs them. */
const OPTIONAL_MODULES: Record<string, [file: string, isNeeded: (app: AppDescription) => unknown]> = {
  spans: ["worker/request/spans.ts", (app) => app.hasInstrumentation],
  tracing: ["worker/node/telemetry/traced-request.ts", (app) => app.hasInstrumentation],
  node: [
    "worker/node/install.ts",
    (app) =>
      app.usesDrivers ||
      app.socketPackages ||
      app.hyperdrives ||
      app.hasStartUpWork ||
      app.hasInstrumentation ||
      app.usesRequestHooks,
  ],
};

function settingsOf({ project: { config, nextMajor } }: BuildContext): Settings {
  const { basePath, trailingSlash, i18n, reactStrictMode, cacheComponents } = config;
  const { authInterrupts, staleTimes, serverActions, htmlLimitedBots } = config;
  return {
    basePath,
    trailingSlash,
    skipTrailingSlashRedirect: config.skipTrailingSlashRedirect,
    i18n,
    reactStrictMode,
    cacheComponents,
    partialPrefetching: cacheComponents && config.partialPrefetching,
    authInterrupts,
    // Cache Components came with the rules of Next.js 16.
    beforeNext15: nextMajor < 15 && !cacheComponents,
    beforeNext16: nextMajor < 16 && !cacheComponents,
    staleTimes,
    serverActions,
    htmlLimitedBots,
  };
}

function describeBuild(context: BuildContext): Partial<AppDescription> {
  const { project, deploymentVersion, graphVersion, startedAt, isLocal, privatePrefix, hasAppRouter } = context;
  const label = project.config.deploymentId || process.env.NEXT_DEPLOYMENT_ID || project.config.generateBuildId;
  return {
    deploymentVersion,
    graphVersion,
    builtAt: startedAt,
    label: label || undefined,
    isLocal,
    privatePrefix,
    hasAppRouter,
  };
}

/** Serves what the features say about the app, as the two modules that protocol/description.ts describes. */
export function descriptionModules(context: BuildContext, features: Feature[]): Plugin[] {
  const describe = (environment: string): AppDescription =>
    Object.assign(describeBuild(context), ...features.map((feature) => feature.describe?.(environment)));
  const optional = Object.entries(OPTIONAL_MODULES).map(([name, [file, isNeeded]]) =>
    virtualModule(`virtual:selvage/${name}`, (environment) =>
      isNeeded(describe(environment))
        ? `export * as ${name} from ${JSON.stringify(packageFile(file))};`
        : `export const ${name} = undefined;`,
    ),
  );
  return [
    virtualModule("virtual:selvage/settings", () => exportValues(settingsOf(context))),
    {
      ...virtualModule(APP_MODULE, (environment) => exportValues(describe(environment))),
      applyToEnvironment: isServer,
    },
    ...optional,
  ];
}
