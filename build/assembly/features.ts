import type { BuildContext, Feature } from "../bundling/context.ts";
import { actions } from "../features/actions/actions.ts";
import { afterCompile } from "../features/after-compile/after-compile.ts";
import { appRouter } from "../features/app-router/app-router.ts";
import { boundaries } from "../features/boundaries/boundaries.ts";
import { compiler } from "../features/compiler/compiler.ts";
import { computedImports } from "../features/computed-imports/computed-imports.ts";
import { connections } from "../features/connections/connections.ts";
import { environment } from "../features/environment/environment.ts";
import { exportConditions } from "../features/export-conditions/export-conditions.ts";
import { fonts } from "../features/fonts/fonts.ts";
import { generatedCode } from "../features/generated-code/generated-code.ts";
import { images } from "../features/images/images.ts";
import { instrumentation } from "../features/instrumentation/instrumentation.ts";
import { lastingFunctions } from "../features/lasting-functions/lasting-functions.ts";
import { loaders } from "../features/loaders/loaders.ts";
import { moduleFormats, modules } from "../features/modules/modules.ts";
import { nextDynamic } from "../features/next-dynamic/next-dynamic.ts";
import { nextModules } from "../features/next-modules/next-modules.ts";
import { nodePackages } from "../features/node-packages/node-packages.ts";
import { oldFiles } from "../features/old-files/old-files.ts";
import { packageImports } from "../features/package-imports/package-imports.ts";
import { pagesRouter } from "../features/pages-router/pages-router.ts";
import { platform } from "../features/platform/platform.ts";
import { prerendering } from "../features/prerendering/prerendering.ts";
import { reactPackages, serverComponents } from "../features/react/react.ts";
import { readFiles } from "../features/read-files/read-files.ts";
import { requests } from "../features/requests/requests.ts";
import { startUp } from "../features/start-up/start-up.ts";
import { styles } from "../features/styles/styles.ts";
import { useCache } from "../features/use-cache/use-cache.ts";
import type { RouteGraph } from "../routes/graph.ts";

/** Their plugins run in this order, and so does their `finish`. */
export async function listFeatures(context: BuildContext, currentGraph: () => RouteGraph): Promise<Feature[]> {
  return [
    afterCompile(context),
    boundaries(context),
    reactPackages(context),
    appRouter(context, currentGraph),
    platform(context),
    pagesRouter(context),
    environment(context),
    connections(context),
    nodePackages(),
    modules(context),
    nextModules(context),
    exportConditions(context),
    loaders(context),
    images(context),
    computedImports(context),
    readFiles(context),
    fonts(context),
    nextDynamic(context),
    lastingFunctions(context),
    await compiler(context),
    packageImports(context),
    instrumentation(context),
    requests(context),
    // Before the actions are named, because it moves code.
    useCache(context),
    actions(),
    generatedCode(context),
    startUp(context),
    moduleFormats(context),
    serverComponents(context),
    // It fills in the lists of stylesheets that the feature above has made.
    styles(context),
    oldFiles(context),
    prerendering(context),
  ];
}
