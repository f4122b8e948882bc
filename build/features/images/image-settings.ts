import { existsSync } from "node:fs";
import { resolve } from "node:path";
import picomatch from "picomatch";
import type { OptimizerSettings } from "../../../protocol/content/images.ts";
import { exportValues } from "../../bundling/data-module.ts";
import type { Project } from "../../project/project.ts";
import { BuildError } from "../../messages/build-error.ts";

const globSource = (glob: string | undefined) => (glob ? picomatch.makeRe(glob, { dot: true }).source : undefined);
const ascending = (numbers: number[]) => [...new Set(numbers)].sort((a, b) => a - b);

/** The module that `next/image` reads. Only in development does it say which sources are allowed. */
export function imageComponentModule(project: Project): string {
  const { root, config, configFile, mode } = project;
  const { images, basePath, trailingSlash, assetPrefix } = config;
  const loaderFile = images.loaderFile && resolve(root, images.loaderFile);
  if (loaderFile && !existsSync(loaderFile)) {
    throw new BuildError(
      `${configFile}: \`images.loaderFile\` names ${images.loaderFile}, which does not exist. Give its path from the app's root.`,
    );
  }
  const values = exportValues({
    deviceWidths: ascending(images.deviceSizes),
    widths: ascending([...images.deviceSizes, ...images.imageSizes]),
    qualities: images.qualities,
    endpoint: images.path ?? `${basePath}/_next/image${trailingSlash ? "/" : ""}`,
    isUnoptimized: images.unoptimized,
    needsLoader: images.loader === "custom",
    allowsSvg: images.dangerouslyAllowSVG,
    assetPrefix,
    remotePatterns: mode === "development" ? optimizerSettings(project).remotePatterns : [],
  });
  return (
    values +
    (loaderFile
      ? `export { default as appLoader } from ${JSON.stringify(loaderFile)};`
      : "export const appLoader = undefined;")
  );
}

export function optimizerSettings({ config }: Project): OptimizerSettings {
  const {
    deviceSizes,
    imageSizes,
    domains,
    remotePatterns,
    localPatterns = [{ search: "" }],
    ...images
  } = config.images;
  const remote = [...remotePatterns, ...domains.map((hostname) => ({ hostname, pathname: undefined }))];
  const local = [...localPatterns, { pathname: `${config.basePath}/_next/static/**`, search: "" }];
  return {
    ...images,
    widths: [...deviceSizes, ...imageSizes],
    remotePatterns: remote.map((pattern) => ({
      ...pattern,
      hostname: globSource(pattern.hostname) ?? "^$",
      pathname: globSource(pattern.pathname),
    })),
    localPatterns: local.map((pattern) => ({ ...pattern, pathname: globSource(pattern.pathname) })),
  };
}
