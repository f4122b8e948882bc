import { statSync } from "node:fs";
import { join, relative, sep } from "node:path";
import MagicString from "magic-string";
import { globSync } from "tinyglobby";
import type { Plugin } from "vite";
import type { BuildContext, Feature } from "../../bundling/context.ts";
import { copyInto } from "../../bundling/copy.ts";
import { pathInWorker } from "../../bundling/spelling.ts";
import { edited, isScan, isServer, oncePerSource, OWN_SOURCE, PACKAGES, SCRIPT } from "../../bundling/transforms.ts";
import { BuildError } from "../../messages/build-error.ts";
import { packageFile } from "../../project/package-files.ts";
import type { Project } from "../../project/project.ts";
import { OUTPUT_FOLDER } from "../../project/wrangler/required-config.ts";
import { SourceFile } from "../../project/source-file.ts";
import { namedContent } from "./named-content.ts";
import { findPathUses, missingReads } from "./path-uses.ts";

const MAX_BYTES = 40 * 1024 * 1024;

/** The files at these paths, and those that the config adds. */
export function filesAt({ root, config }: Project, paths: string[]): string[] {
  const filesIn = (path: string) =>
    statSync(path).isDirectory() ? globSync("**", { cwd: path, absolute: true }) : [path];
  const included = globSync(Object.values(config.outputFileTracingIncludes).flat(), {
    cwd: root,
    absolute: true,
    ignore: [OUTPUT_FOLDER],
  });
  const files = [...new Set([...paths.flatMap(filesIn), ...included])];
  const size = files.reduce((sum, file) => sum + statSync(file).size, 0);
  if (size <= MAX_BYTES) return files;
  const names = [...new Set(paths)].map((path) => relative(root, path).replaceAll(sep, "/")).join(", ");
  throw new BuildError(
    `${names}: the app reads these, so they go into the Worker, but they have ${Math.round(size / 2 ** 20)} MiB and the limit is ${MAX_BYTES / 2 ** 20}. Name a narrower folder, or keep the files in R2.`,
  );
}

const NAMES_A_PLACE = /__(dir|file)name|import\.meta\.(url|dirname|filename)/;
const FROM_ROOT = JSON.stringify(packageFile("worker/node/from-root.ts"));

function rewrite(root: string, code: string, id: string) {
  const isPackage = PACKAGES.test(id);
  const file = isPackage && !NAMES_A_PLACE.test(code) ? undefined : SourceFile.attempt(root, id, code);
  if (!file) return undefined;
  const uses = findPathUses(file, root);
  const { locations, relativePaths } = uses;
  const text = new MagicString(code);
  for (const [node, value] of locations) {
    // `{ __dirname }` needs its key written out.
    const isShorthand = node.type === "Identifier" && file.isShorthand(node);
    text.overwrite(node.start, node.end, (isShorthand ? `${node.name}: ` : "") + JSON.stringify(value));
  }
  const helper = file.hasModuleSyntax ? "__fromRoot" : `require(${FROM_ROOT}).fromRoot`;
  for (const { start, end } of relativePaths) text.appendLeft(start, `${helper}(`).prependRight(end, ")");
  if (file.hasModuleSyntax && relativePaths.length > 0)
    text.append(`\nimport { fromRoot as __fromRoot } from ${FROM_ROOT};`);
  return { result: edited(text), file, uses };
}

/** Puts into the Worker the files that the app and its packages read, such as posts and fonts. */
export function readFiles({ project, workerDir, packageReads, warn }: BuildContext): Feature {
  const { root } = project;
  const rewritten = new Map<string, NonNullable<ReturnType<typeof rewrite>>>();
  const bundled = new Set<string>();
  const rewriteOnce = oncePerSource((code, id) => rewrite(root, code, id));
  const plugin: Plugin = {
    name: "selvage:read-files",
    enforce: "pre",
    applyToEnvironment: isServer,
    transform: {
      filter: {
        id: { include: SCRIPT, exclude: OWN_SOURCE },
        code: [/process\.cwd|["'](node:)?(fs|path)\b/, NAMES_A_PLACE],
      },
      handler(code, id) {
        const outcome = rewriteOnce(code, id);
        if (outcome) rewritten.set(id, outcome);
        if (outcome && PACKAGES.test(id)) for (const path of outcome.uses.paths) packageReads.add(path);
        return outcome?.result;
      },
    },
    renderChunk(_code, { moduleIds }) {
      if (!isScan(this.environment)) for (const id of moduleIds) bundled.add(id);
    },
  };

  async function finish(): Promise<void> {
    const modules = [...rewritten].filter(([id]) => bundled.has(id)).map(([, module]) => module);
    const own = [...bundled].filter((id) => SCRIPT.test(id) && !PACKAGES.test(id) && !OWN_SOURCE.test(id));
    const named = namedContent(
      root,
      modules.map(({ uses }) => uses),
      own,
    );
    const paths = [...new Set([...modules.flatMap(({ uses }) => uses.paths), ...named])];
    for (const { file, uses } of modules) missingReads(project, file, uses, paths.length > 0).forEach(warn);
    for (const file of filesAt(project, paths))
      await copyInto(join(workerDir, relative("/bundle", pathInWorker(root, file))), file);
  }
  return { plugins: [plugin], finish };
}
