import type { Plugin } from "vite";
import { APP_MODULE } from "./entries.ts";
import { isScan } from "./transforms.ts";

export interface ImportGraph {
  plugin: Plugin;
  /** A module and all that import it, however indirectly. Complete once the scans have ended. */
  usersOf(id: string): Set<string>;
}

/** Joins the scans of the two server environments into one graph that crosses the client boundary. */
export function importGraph(): ImportGraph {
  const importers = new Map<string, Set<string>>();
  return {
    plugin: {
      name: "selvage:import-graph",
      buildEnd() {
        if (!isScan(this.environment)) return;
        for (const id of this.getModuleIds()) {
          // The description of the app leads to every route, and that does not make one route the user of another.
          const info = id === `\0${APP_MODULE}` ? null : this.getModuleInfo(id);
          for (const imported of [...(info?.importedIds ?? []), ...(info?.dynamicallyImportedIds ?? [])]) {
            importers.set(imported, (importers.get(imported) ?? new Set()).add(id));
          }
        }
      },
    },
    usersOf(id) {
      const users = new Set([id]);
      for (const user of users) for (const importer of importers.get(user) ?? []) users.add(importer);
      return users;
    },
  };
}
