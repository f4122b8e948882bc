import { createBuilder } from "vite";
import { setUp } from "../assembly/setup.ts";
import { viteConfig } from "../assembly/vite-config.ts";
import { explainFailure } from "../messages/bundler-failure.ts";
import { OUTPUT_FOLDER } from "../project/required-config.ts";
import { unwatchedEntries } from "./init/watched-paths.ts";
import { createStaging } from "./staging.ts";
import type { Flags } from "./table.ts";

export async function build(root: string, { analyze }: Flags): Promise<void> {
  process.env.NODE_ENV = "production";
  const staging = createStaging(root);
  try {
    const { context, features } = await setUp(root, staging);
    const unwatched = context.isLocal ? unwatchedEntries(root) : [];
    if (unwatched.length > 0)
      context.warn(
        `Wrangler does not watch ${unwatched.join(", ")}, so edits there start no build. Run \`selvage init\` again.`,
      );
    if (analyze) features.push((await import("../features/analysis/analysis.ts")).analysis(context));
    context.progress(`Bundling ${context.routes.length} ${context.routes.length === 1 ? "route" : "routes"}`);
    try {
      await (await createBuilder(viteConfig(context, features))).buildApp();
    } catch (error) {
      throw explainFailure(error, root);
    }
    for (const feature of features) await feature.finish?.();
    staging.publish();
    context.progress(`Built ${OUTPUT_FOLDER}/ in ${((Date.now() - context.startedAt) / 1000).toFixed(1)} s`);
  } finally {
    staging.discard();
  }
}
