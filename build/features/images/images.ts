import type { BuildContext, Feature } from "../../bundling/context.ts";
import { lazyImport, virtualModule } from "../../bundling/data-module.ts";
import { packageFile } from "../../project/package-files.ts";
import { IMAGES_BINDING } from "../../project/wrangler/required-config.ts";
import { readWranglerSettings } from "../../project/wrangler/wrangler-settings.ts";
import { imageComponentModule, optimizerSettings } from "./image-settings.ts";
import { staticImages } from "./static-images.ts";
import { unlistedHosts } from "./unlisted-hosts.ts";

/** Imported images, and the settings of `next/image` and its optimizer. */
export function images(context: BuildContext): Feature {
  const { project } = context;
  const { root, mode, config } = project;
  const { images } = config;

  // The scans come first, so by the time that the Worker is bundled it is known whether anything imports `next/image`.
  let usesImages = mode === "development" || images.remotePatterns.length + images.domains.length > 0;
  const imageComponent = virtualModule("virtual:selvage/images", () => {
    usesImages = true;
    return imageComponentModule(project);
  });
  const hasOptimizer = () => usesImages && !images.unoptimized && images.loader === "default";

  return {
    plugins: [
      !images.disableStaticImages && staticImages(context),
      imageComponent,
      !images.unoptimized && images.loader === "default" && !images.loaderFile && unlistedHosts(context),
    ],
    describe: (environment) => ({
      optimizerSettings: optimizerSettings(project),
      loadImageOptimizer:
        environment === "rsc" && hasOptimizer() ? lazyImport(packageFile("worker/images/optimize.ts")) : undefined,
    }),
    async finish() {
      if (hasOptimizer() && !readWranglerSettings(root).bindings.includes(IMAGES_BINDING)) {
        context.warn(
          `The app uses next/image, but the Wrangler config has no Images binding, so images are served at full size. Add "images": { "binding": "${IMAGES_BINDING}" }, or set images.unoptimized in ${project.configFile}.`,
        );
      }
    },
  };
}
