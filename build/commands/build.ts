import { setUp } from "../assembly/setup.ts";
import { BuildError } from "../messages/build-error.ts";
import { createWarn } from "../messages/warnings.ts";
import { loadProject } from "../project/project.ts";
import { OUTPUT_FOLDER } from "../project/wrangler/required-config.ts";
import { checkTypes } from "./check-types.ts";
import { bundle } from "./bundle.ts";
import { watchNewEntries } from "./init/watched-paths.ts";
import { createStaging } from "./staging.ts";
import type { Flags } from "./table.ts";

export async function build(
  root: string,
  { analyze, typecheck, "typecheck-deploys": checksDeploys }: Flags,
): Promise<void> {
  process.env.NODE_ENV = "production";
  const staging = createStaging(root);
  try {
    const { workerDir, assetsDir } = staging;
    const [startedAt, warn] = [Date.now(), createWarn()];
    const setup = await setUp(await loadProject(root, warn), { workerDir, assetsDir, startedAt, warn, isTrial: false });
    const { context, features } = setup;
    const unwatched = context.isLocal ? watchNewEntries(root) : [];
    if (unwatched.length > 0)
      context.warn(
        `Wrangler does not watch ${unwatched.join(", ")}, so edits there start no build. Run \`selvage init\` again.`,
      );
    if (analyze) features.push((await import("../features/analysis/analysis.ts")).analysis(context));
    context.progress(`Bundling ${context.routes.length} ${context.routes.length === 1 ? "route" : "routes"}`);
    await bundle(setup);
    // After the bundle, whose plugins may generate what the app imports.
    const isDeploy = !["", "dev", "types"].includes(process.env.WRANGLER_COMMAND ?? "");
    if (typecheck || (checksDeploys && isDeploy && !context.project.config.typescript.ignoreBuildErrors)) {
      context.progress("Checking types");
      checkTypes(context.project, (reason) => {
        if (typecheck) throw new BuildError(reason);
        warn(reason);
      });
    }
    for (const feature of features) await feature.finish?.();
    staging.publish();
    context.progress(`Built ${OUTPUT_FOLDER}/ in ${((Date.now() - context.startedAt) / 1000).toFixed(1)} s`);
  } finally {
    staging.discard();
  }
}
