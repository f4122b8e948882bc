import type { Plugin } from "vite";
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
          // The runtime loads every route lazily, and that does not make one route the user of another.
          const info = this.getModuleInfo(id);
          const lazy = id.startsWith("\0") ? [] : (info?.dynamicallyImportedIds ?? []);
          for (const imported of [...(info?.importedIds ?? []), ...lazy]) {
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
