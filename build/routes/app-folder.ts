import { readdirSync, realpathSync, statSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { BuildError } from "../messages/build-error.ts";

export const UI_ROLES = ["layout", "template", "loading", "error", "not-found", "forbidden", "unauthorized"] as const;
const ROLES = [...UI_ROLES, "page", "route", "default", "global-error", "global-not-found"] as const;
export type Role = (typeof ROLES)[number];

/** A folder of `app/`. File paths start at the project's root and use forward slashes. */
export interface AppFolder {
  name: string;
  /** Its path below `app/`: `/(shop)/[id]`. */
  place: string;
  path: string;
  files: Partial<Record<Role, string>>;
  /** The names of the files that have no role, which metadata conventions may claim. */
  otherFiles: string[];
  children: AppFolder[];
}

export const hasUi = (folder: AppFolder): boolean => UI_ROLES.some((role) => folder.files[role]);

export function scanApp(root: string, appDir: string, extensions: string[]): AppFolder {
  const roleOf = new Map<string, Role>(
    ROLES.flatMap((role) => extensions.map((end) => [`${role}.${end}`, role] as const)),
  );

  function scan(dir: string, name: string, place: string, ancestors: string[]): AppFolder {
    const path = relative(root, dir).replaceAll(sep, "/");
    const real = realpathSync(dir);
    if (ancestors.includes(real)) {
      throw new BuildError(`${path}: this symbolic link leads to a folder that holds it. Remove the link.`);
    }
    const folder: AppFolder = { name, place, path, files: {}, otherFiles: [], children: [] };
    for (const entry of readdirSync(dir, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1))) {
      const full = join(dir, entry.name);
      const stats = entry.isSymbolicLink() ? followLink(full, `${path}/${entry.name}`) : entry;
      const role = roleOf.get(entry.name);
      if (stats.isDirectory()) {
        if (entry.name.startsWith("_") || entry.name === "node_modules") continue;
        // macOS may store accents decomposed, while URLs carry them composed.
        const child = entry.name.normalize();
        folder.children.push(scan(full, child, `${place === "/" ? "" : place}/${child}`, [...ancestors, real]));
      } else if (!role) {
        folder.otherFiles.push(entry.name);
      } else if (folder.files[role]) {
        throw new BuildError(
          `${path}/${entry.name}: ${folder.files[role]} is already this folder's ${role}. Delete one.`,
        );
      } else {
        folder.files[role] = `${path}/${entry.name}`;
      }
    }
    return folder;
  }

  return scan(appDir, "", "/", []);
}

function followLink(link: string, path: string): { isDirectory(): boolean } {
  try {
    return statSync(link);
  } catch {
    throw new BuildError(`${path}: this symbolic link leads nowhere. Repair or remove it.`);
  }
}

/** Each folder as the chain of folders that leads to it, parents first. */
export function listChains(folder: AppFolder, above: AppFolder[] = []): AppFolder[][] {
  const chain = [...above, folder];
  return [chain, ...folder.children.flatMap((child) => listChains(child, chain))];
}
