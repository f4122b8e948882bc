import { existsSync, mkdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { BuildContext, Feature } from "../../bundling/context.ts";
import { BuildError } from "../../messages/build-error.ts";

/** Calls `compiler.runAfterProductionCompile`, with which Sentry uploads source maps and then deletes the public ones. */
export function afterCompile({ project, workerDir, assetsDir }: BuildContext): Feature {
  const { root, config, configFile } = project;
  async function finish(): Promise<void> {
    const hook = config.compiler.runAfterProductionCompile;
    if (!hook) return;
    // The hook expects the layout of `.next`, so the bundles lie that way while it runs.
    const distDir = `${workerDir}-compiled`;
    const moves = [
      [join(assetsDir, config.basePath, "_next/static"), join(distDir, "static")],
      [workerDir, join(distDir, "server")],
    ] as const;
    mkdirSync(distDir);
    for (const [from, to] of moves) renameSync(from, to);
    try {
      await hook({ projectDir: root, distDir });
    } catch (error) {
      throw new BuildError(
        `${configFile}: \`compiler.runAfterProductionCompile\` failed: ${error instanceof Error ? error.message : error}\nCorrect it, or the plugin that adds it.`,
      );
    } finally {
      for (const [from, to] of moves) if (existsSync(to)) renameSync(to, from);
      rmSync(distDir, { recursive: true, force: true });
    }
  }
  return { plugins: [], finish };
}
