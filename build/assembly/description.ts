import type { Plugin } from "vite";
import type { AppDescription, Settings } from "../../protocol/description.ts";
import type { BuildContext, Feature } from "../bundling/context.ts";
import { exportValues, virtualModule } from "../bundling/data-module.ts";
import { APP_MODULE } from "../bundling/entries.ts";
import { isServer } from "../bundling/transforms.ts";

function settingsOf({ project: { config } }: BuildContext): Settings {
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
  const describe = (environment: string): string =>
    exportValues(Object.assign(describeBuild(context), ...features.map((feature) => feature.describe?.(environment))));
  return [
    virtualModule("virtual:selvage/settings", () => exportValues(settingsOf(context))),
    { ...virtualModule(APP_MODULE, describe), applyToEnvironment: isServer },
  ];
}
