import type { Plugin } from "vite";
import { isServer, OWN_SOURCE } from "./transforms.ts";

/** A change to the text of files on the server. It moves no line, so it needs no source map. */
export interface PackagePatch {
  file: RegExp;
  /** Only files that hold this text are changed. */
  mentions?: string;
  apply(code: string): string;
}

export function patchPackages(patches: PackagePatch[]): Plugin[] {
  return patches.map(({ file, mentions, apply }) => ({
    name: "selvage:package-patch",
    enforce: "pre",
    applyToEnvironment: isServer,
    transform: {
      filter: { id: { include: file, exclude: OWN_SOURCE }, code: mentions },
      handler: (code) => ({ code: apply(code), map: null }),
    },
  }));
}

/** Leads the imports of a module of the platform elsewhere. The bundler lets no plugin resolve those. */
export function redirectImports(code: string, source: RegExp, path: string): string {
  const imports = new RegExp(`(?<=\\b(?:from|import\\(|require\\()\\s*)["'](?:${source.source})["']`, "g");
  return code.replace(imports, () => JSON.stringify(path));
}
