import { DEFAULT, PAGE } from "../../protocol/segments.ts";
import { BuildError } from "../messages/build-error.ts";
import { type Endpoint, outletOf, patternOf } from "./endpoint.ts";
import { type AppFolder, UI_ROLES } from "./app-folder.ts";

/** One node of a route's tree, with the paths of its files by role. */
export interface FileNode {
  name: string;
  /** Absent for a leaf. */
  folder?: AppFolder;
  files: Record<string, string>;
  /** The layout of a folder that hosts an interception. It gives metadata, and is not rendered. */
  host?: string;
  outlets: Record<string, FileNode>;
}

export const leaf = (name: string, file?: string): FileNode => ({
  name,
  files: file ? { page: file } : {},
  outlets: {},
});

export function folderNode(folder: AppFolder, outlets: FileNode["outlets"]): FileNode {
  const files = UI_ROLES.flatMap((role) => (folder.files[role] ? [[role, folder.files[role]]] : []));
  return { name: folder.name, folder, files: Object.fromEntries(files), outlets };
}

/** The named slots of a folder. Only a layout can render them. */
export function slotsOf(folder: AppFolder): AppFolder[] {
  const hasContent = (slot: AppFolder): boolean =>
    Boolean(slot.files.page ?? slot.files.default) || slot.children.some(hasContent);
  return folder.files.layout
    ? folder.children.filter((child) => outletOf(child) !== "children" && hasContent(child))
    : [];
}

export const slotDefault = (slot: AppFolder): FileNode => leaf(DEFAULT + slot.name, slot.files.default);

/** The pages that can answer one pattern: those that spell it, and catch-alls that cover it, closest first. */
export interface Matches {
  exact: Endpoint[];
  covering: Endpoint[];
}

/** Fills each outlet below `folder`, which lies at `depth` in the chains of all `matches`. */
export function resolveTree(
  folder: AppFolder,
  depth: number,
  matches: Matches,
  warn: (text: string) => void,
): FileNode {
  const next = (page: Endpoint): AppFolder | undefined => page.chain[depth + 1];

  function fill(outlet: string): FileNode | undefined {
    const fits = (page: Endpoint): boolean => (next(page) ? outletOf(next(page)!) : "children") === outlet;
    const exact = matches.exact.filter(fits);
    const best = exact[0] ?? matches.covering.find(fits);
    if (!best) return undefined;
    const child = next(best);
    const rival = exact.find((page) => next(page) !== child);
    if (rival) throw conflict(rival, best);
    if (!child) return leaf(PAGE, best.file);
    const inside = (page: Endpoint): boolean => next(page) === child;
    return resolveTree(
      child,
      depth + 1,
      { exact: exact.filter(inside), covering: matches.covering.filter(inside) },
      warn,
    );
  }

  const slots = slotsOf(folder).map((slot) => {
    const filled = fill(outletOf(slot));
    if (!filled && !slot.files.default) {
      warn(`${slot.path}: this slot has no default file, so URLs that it does not match answer 404. Add default.tsx.`);
    }
    return [outletOf(slot), filled ?? slotDefault(slot)];
  });
  return folderNode(
    folder,
    Object.fromEntries([["children", fill("children") ?? leaf(DEFAULT, folder.files.default)], ...slots]),
  );
}

export function conflict(second: Endpoint, first: Endpoint): BuildError {
  return new BuildError(
    `${second.file}: ${first.file} already answers ${patternOf(first.segments)}, and a URL can have only one page or handler. Move or delete one of them.`,
  );
}

export function listFileNodes(node: FileNode): FileNode[] {
  return [node, ...Object.values(node.outlets).flatMap(listFileNodes)];
}
