import { cpSync, mkdtempSync, readdirSync, rmSync, symlinkSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { BuildError } from "../../messages/build-error.ts";
import { packageFile } from "../package-files.ts";
import { findPackage } from "./packages.ts";

export type Sharp = typeof import("sharp").default;

/**
 * Sharp's binding looks for libvips beside itself, and Yarn 1 parts the two where Next.js has brought another version.
 * A copy of the binding that does stand beside it loads the library into the process, where the real one then finds it.
 */
function loadLibrary(sharp: string): void {
  const platform = `${process.platform}-${process.arch}`;
  const [binding, library] = [`sharp-${platform}`, `sharp-libvips-${platform}`];
  const folder = mkdtempSync(join(tmpdir(), "selvage-sharp-"));
  try {
    const copy = join(folder, binding, "lib");
    cpSync(join(findPackage(`@img/${binding}`, sharp)!, "lib"), copy, { recursive: true });
    symlinkSync(findPackage(`@img/${library}`, sharp)!, join(folder, library));
    const file = readdirSync(copy).find((name) => name.endsWith(".node"))!;
    process.dlopen({ exports: {} }, join(copy, file));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export function loadSharp(from = packageFile("")): Sharp {
  const load = () => createRequire(join(from, "package.json"))("sharp");
  try {
    return load();
  } catch (error) {
    try {
      loadLibrary(findPackage("sharp", from)!);
      return load();
    } catch {
      const cause = (error as Error).message.split("\n", 2).join(". ");
      throw new BuildError(
        `The package sharp, which reads images, does not load (${cause}). Delete node_modules, and install again with optional dependencies.`,
      );
    }
  }
}
