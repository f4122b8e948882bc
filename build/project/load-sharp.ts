import { createRequire } from "node:module";
import { join } from "node:path";
import { BuildError } from "../messages/build-error.ts";
import { findPackage } from "./packages.ts";

export type Sharp = typeof import("sharp").default;

/** Yarn 1 may part our sharp from its library where Next.js has brought another version. That one then serves. */
export async function loadSharp(root: string, loadOwn = () => import("sharp")): Promise<Sharp> {
  try {
    return (await loadOwn()).default;
  } catch (error) {
    try {
      return createRequire(join(findPackage("next", root) ?? root, "package.json"))("sharp");
    } catch {
      const cause = (error as Error).message.split("\n", 2).join(". ");
      throw new BuildError(
        `The package sharp, which reads images, does not load (${cause}). Delete node_modules, and install again with optional dependencies.`,
      );
    }
  }
}
