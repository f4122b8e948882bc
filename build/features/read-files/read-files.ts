import { statSync } from "node:fs";
import { join, relative, sep } from "node:path";
import MagicString from "magic-string";
import { globSync } from "tinyglobby";
import type { Plugin } from "vite";
import type { BuildContext, Feature } from "../../bundling/context.ts";
import { copyInto } from "../../bundling/copy.ts";
import { edited, isServer, PACKAGES, SCRIPT } from "../../bundling/transforms.ts";
import { BuildError } from "../../messages/build-error.ts";
import type { Project } from "../../project/project.ts";
import { SourceFile } from "../../project/source-file.ts";
import { findPathUses, isInside } from "./path-uses.ts";

/** `node:fs` shows a Worker its own modules below `/bundle`. */
export const FILES_FOLDER = "files";
const MAX_BYTES = 40 * 1024 * 1024;

/** The files at these paths, and those that the config adds. */
export function filesAt({ root, config }: Project, paths: string[]): string[] {
  const filesIn = (path: string) =>
    statSync(path).isDirectory() ? globSync("**", { cwd: path, absolute: true }) : [path];
  const included = globSync(Object.values(config.outputFileTracingIncludes).flat(), { cwd: root, absolute: true });
  const files = [...new Set([...paths.flatMap(filesIn), ...included])].filter((file) =>
    isInside(root, relative(root, file)),
  );
  const size = files.reduce((sum, file) => sum + statSync(file).size, 0);
  if (size <= MAX_BYTES) return files;
  const names = paths.map((path) => relative(root, path).replaceAll(sep, "/")).join(", ");
  throw new BuildError(
    `${names}: the app reads these, so they go into the Worker, but they have ${Math.round(size / 2 ** 20)} MiB and the limit is ${MAX_BYTES / 2 ** 20}. Name a narrower folder, or keep the files in R2.`,
  );
}

/** Puts into the Worker the files that the app reads below `process.cwd()`, such as posts and fonts. */
export function readFiles({ project, workerDir }: BuildContext): Feature {
  const { root } = project;
  const paths = new Set<string>();
  const plugin: Plugin = {
    name: "selvage:read-files",
    enforce: "pre",
    applyToEnvironment: isServer,
    transform: {
      filter: { id: { include: SCRIPT, exclude: PACKAGES }, code: /process\.cwd|["'](node:)?(fs|path)\b/ },
      handler(code, id) {
        const [file, text] = [new SourceFile(root, id, code), new MagicString(code)];
        const uses = findPathUses(file, root);
        for (const { start, end } of uses.cwdCalls)
          text.overwrite(start, end, JSON.stringify(`/bundle/${FILES_FOLDER}`));
        for (const { start, end } of uses.relativePaths)
          text.appendLeft(start, `"/bundle/${FILES_FOLDER}/" + (`).appendRight(end, ")");
        for (const path of uses.paths) paths.add(path);
        return edited(text);
      },
    },
  };

  async function finish(): Promise<void> {
    for (const file of filesAt(project, [...paths]))
      await copyInto(join(workerDir, FILES_FOLDER, relative(root, file)), file);
  }
  return { plugins: [plugin], finish };
}
