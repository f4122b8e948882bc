import { readManifest } from "./manifest.ts";
import { findPackage, manifestOf } from "./packages.ts";

const NEWEST = 16;

/** The version of Next.js that the app was written for: the one installed, else the one that it asks for. */
export function nextVersionOf(root: string): [major: number, minor: number] {
  const { dependencies, devDependencies } = readManifest(root) as Record<string, Record<string, string> | undefined>;
  const installed = findPackage("next", root);
  const version = installed ? manifestOf(installed).version : { ...devDependencies, ...dependencies }.next;
  const [, major = NEWEST, minor = Infinity] = /^[\^~=v]*([1-9]\d*)(?:\.(\d+))?/.exec(String(version)) ?? [];
  return [Number(major), Number(minor)];
}

/** Next.js 16 narrowed these defaults. An earlier app would lose its local images with a query, and their quality. */
export function withImageDefaultsOf(major: number, config: Record<string, unknown>): Record<string, unknown> {
  if (major >= 16) return config;
  const defaults = {
    imageSizes: [16, 32, 48, 64, 96, 128, 256, 384],
    qualities: Array.from({ length: 100 }, (_, index) => index + 1),
    localPatterns: [{}],
  };
  return { ...config, images: { ...defaults, ...Object(config.images) } };
}
