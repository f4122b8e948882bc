import { exportLoader, exportValues, virtualModule } from "../bundle/data-module.ts";
import { packageFile } from "../bundle/package-files.ts";
import { readWranglerSettings } from "../cache/wrangler-settings.ts";
import { toleratesMarkedManifest } from "../config/marked-manifest.ts";
import type { BuildContext, BuildPart } from "../context.ts";
import { IMAGES_BINDING } from "../init/required-config.ts";
import { aliases, providedPackages } from "./aliases.ts";
import { binaryModules } from "./binary-modules.ts";
import { compilerPlugins } from "./compiler.ts";
import { dynamicImports } from "./dynamic.ts";
import { inlinedValues, runtimeValues } from "./env.ts";
import { fonts } from "./fonts/plugin.ts";
import { imageComponentModule, optimizerSettings } from "./image-settings.ts";
import { clientStart } from "./instrumentation.ts";
import { loaders } from "./loaders.ts";
import { nodeGlobalsInBrowser, nodeModulesInBrowser } from "./node-in-browser.ts";
import { readFiles } from "./read-files.ts";
import { staticImages } from "./static-images.ts";
import { styles } from "./styles.ts";

export async function contentPart(context: BuildContext): Promise<BuildPart> {
  const { project } = context;
  const { root, mode, config } = project;
  const { images } = config;
  const files = readFiles(context);

  // The scans come first, so by the time that the Worker is bundled it is known whether anything imports `next/image`.
  let usesImages = mode === "development" || images.remotePatterns.length + images.domains.length > 0;
  const imageComponent = virtualModule("virtual:selvage/images", () => {
    usesImages = true;
    return imageComponentModule(project);
  });
  const hasOptimizer = () => usesImages && !images.unoptimized && images.loader === "default";
  const workerData = virtualModule("virtual:selvage/content", () => {
    return (
      exportValues({
        ...runtimeValues(context),
        optimizerSettings: optimizerSettings(project),
      }) + exportLoader("loadImageOptimizer", hasOptimizer() ? packageFile("worker/image/optimize.ts") : undefined)
    );
  });

  return {
    plugins: [
      context.imports.plugin,
      toleratesMarkedManifest(),
      inlinedValues(context),
      aliases(project),
      providedPackages(),
      nodeModulesInBrowser(context),
      nodeGlobalsInBrowser,
      loaders(context),
      !images.disableStaticImages && staticImages(context),
      binaryModules(),
      files.plugins,
      fonts(context),
      dynamicImports(root),
      compilerPlugins(context),
      styles(project),
      imageComponent,
      workerData,
      clientStart(project),
    ],
    async finish() {
      if (hasOptimizer() && !readWranglerSettings(root).bindings.includes(IMAGES_BINDING)) {
        context.warn(
          `The app uses next/image, but the Wrangler config has no Images binding, so images are served at full size. Add "images": { "binding": "${IMAGES_BINDING}" }, or set images.unoptimized in ${project.configFile}.`,
        );
      }
      await files.finish?.();
    },
  };
}
