import { existsSync } from "node:fs";
import { join, relative } from "node:path";
import { pathInWorker } from "../../../bundling/spelling.ts";
import { namedContent } from "../../../features/read-files/named-content.ts";
import { findPathUses, type PathUses } from "../../../features/read-files/path-uses.ts";
import { filesAt } from "../../../features/read-files/read-files.ts";
import type { Project } from "../../../project/project.ts";
import { readRoutes } from "../../../routes/read.ts";
import { entriesOf, readModules } from "../../check/app-modules.ts";

/** The files that the app reads below `process.cwd()`. workerd needs them before any module has loaded. */
export interface ReadFiles {
  /** Each file, by the path that the Worker is given it under. */
  list(): Record<string, string>;
  /** Adds what a package reads, which shows only when it is compiled. Returns whether any of it is new. */
  add(paths: Iterable<string>): boolean;
  /** Whether this file, which was edited, is a module that now reads more. */
  readsMore(file: string): boolean;
  /** Whether the list or a file of it is different, now that these files have changed and `readsMore` has seen the edits. */
  areChangedBy(changes: [file: string, isEdit: boolean][]): boolean;
}

// The overlay reports a broken file when it is loaded.
const ignore = () => {};

export function trackReadFiles(project: Project): ReadFiles {
  const paths = new Set<string>();
  const modules = new Set<string>();
  const uses = new Map<string, PathUses>();

  function add(more: Iterable<string>): boolean {
    const before = paths.size;
    for (const path of more) paths.add(path);
    return paths.size > before;
  }

  function follow(entries: string[]): boolean {
    for (const { file } of readModules(project, entries, ignore, modules)) {
      modules.add(file.path);
      uses.set(file.path, findPathUses(file, project.root));
    }
    const all = [...uses.values()];
    return add([...all.flatMap((it) => it.paths), ...namedContent(project.root, all, [...modules])]);
  }
  const followRoutes = () => follow(entriesOf(project, readRoutes(project, ignore)));

  followRoutes();
  return {
    list: () =>
      Object.fromEntries(
        filesAt(project, [...paths].filter(existsSync)).map((file) => [
          join(project.root, relative("/bundle", pathInWorker(project.root, file))),
          file,
        ]),
      ),
    add,
    readsMore: (file) => modules.has(file) && existsSync(file) && follow([file]),
    areChangedBy(changes) {
      const files = changes.map(([file]) => file);
      const isRead = (file: string) =>
        !modules.has(file) && [...paths].some((it) => !relative(it, file).startsWith(".."));
      if (changes.every(([, isEdit]) => isEdit)) return files.some(isRead);
      // A new file may be a route, or one that a module has been naming in vain.
      modules.clear();
      uses.clear();
      return followRoutes() || files.some(isRead);
    },
  };
}
