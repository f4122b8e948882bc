import { createBuilder } from "vite";
import type { Setup } from "../assembly/setup.ts";
import { viteConfig } from "../assembly/vite-config.ts";
import { explainFailure } from "../messages/bundler-failure.ts";

/** Writes the three bundles into the staging folders. */
export async function bundle({ context, features }: Setup): Promise<void> {
  try {
    await (await createBuilder(viteConfig(context, features))).buildApp();
  } catch (error) {
    throw explainFailure(error, context.project.root, context.imports.importersOf);
  }
}
