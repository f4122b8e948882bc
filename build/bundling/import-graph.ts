import type { Plugin } from "vite";
import { APP_MODULE } from "./entries.ts";
import { isScan } from "./transforms.ts";

export interface ImportGraph {
  plugin: Plugin;
  /** A module and all that import it, however indirectly. Complete once the scans have ended. */
  usersOf(id: string): Set<string>;
  /** A module and all that it imports, however indirectly. */
  partsOf(id: string): Set<string>;
  importersOf(id: string): Iterable<string>;
}

/** Joins the scans of the two server environments into one graph that crosses the client boundary. */
export function importGraph(): ImportGraph {
  const importers = new Map<string, Set<string>>();
  const imports = new Map<string, Set<string>>();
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
            imports.set(id, (imports.get(id) ?? new Set()).add(imported));
          }
        }
      },
    },
    usersOf: (id) => reachFrom(id, importers),
    partsOf: (id) => reachFrom(id, imports),
    importersOf: (id) => importers.get(id) ?? [],
  };
}

function reachFrom(id: string, edges: Map<string, Set<string>>): Set<string> {
  const reached = new Set([id]);
  for (const from of reached) for (const to of edges.get(from) ?? []) reached.add(to);
  return reached;
}
