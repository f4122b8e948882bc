import { createBuilder } from "vite";
import { explainFailure } from "./bundle/failure.ts";
import { viteConfig } from "./bundle/vite-config.ts";
import type { Flags } from "./commands.ts";
import { OUTPUT_FOLDER } from "./context.ts";
import { unwatchedEntries } from "./init/watched-paths.ts";
import { createStaging } from "./output.ts";
import { setUp } from "./setup.ts";

export async function build(root: string, { analyze }: Flags): Promise<void> {
  process.env.NODE_ENV = "production";
  const staging = createStaging(root);
  try {
    const { context, parts } = await setUp(root, staging);
    const unwatched = context.isLocal ? unwatchedEntries(root) : [];
    if (unwatched.length > 0)
      context.warn(
        `Wrangler does not watch ${unwatched.join(", ")}, so edits there start no build. Run \`selvage init\` again.`,
      );
    if (analyze) parts.push((await import("./analyze/part.ts")).analyzePart(context));
    context.progress(`Bundling ${context.routes.length} ${context.routes.length === 1 ? "route" : "routes"}`);
    const config = viteConfig(
      context,
      parts.flatMap(({ plugins }) => plugins),
      "production",
    );
    try {
      await (await createBuilder(config)).buildApp();
    } catch (error) {
      throw explainFailure(error, root);
    }
    for (const part of parts) await part.finish?.();
    staging.publish();
    context.progress(`Built ${OUTPUT_FOLDER}/ in ${((Date.now() - context.startedAt) / 1000).toFixed(1)} s`);
  } finally {
    staging.discard();
  }
}
