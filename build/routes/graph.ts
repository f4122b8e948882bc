import { parse } from "node:path";
import { type HandlerRecord, NOT_FOUND_ID, type PageRecord } from "../../protocol/route-table.ts";
import { PAGE, ROOT_ID } from "../../protocol/segments.ts";
import { BuildError } from "../messages/build-error.ts";
import {
  covers,
  describeEndpoint,
  type Endpoint,
  isCatchAll,
  OPTIONAL_CATCH_ALL,
  outletOf,
  patternOf,
} from "./endpoint.ts";
import type { Project } from "../project/project.ts";
import { type Convention, findMetadataFiles, type MetadataSource } from "./metadata-files.ts";
import { type AppFolder, hasUi, listChains } from "./app-folder.ts";
import { conflict, type FileNode, folderNode, leaf, listFileNodes, resolveTree, slotDefault, slotsOf } from "./tree.ts";

export interface GraphPage {
  record: PageRecord;
  file: string;
  tree: FileNode;
  globalError?: string;
}

export interface GraphHandler {
  record: HandlerRecord;
  file: string;
  /** Set for a metadata file, whose module needs an adapter. */
  convention?: Convention;
}

export interface RouteGraph {
  pages: GraphPage[];
  handlers: GraphHandler[];
  notFound: GraphPage;
  metadataFiles: MetadataSource[];
}

interface GraphOptions {
  project: Project;
  warn(message: string): void;
}

const idOf = ({ chain }: Endpoint, role: string): string => `${chain.at(-1)!.place.replace(/\/$/, "")}/${role}`;
const inSlot = ({ chain }: Endpoint): boolean => chain.some((folder) => outletOf(folder) !== "children");
/** Intercepting routes of different outlets never share a tree. */
const realmOf = ({ intercepts }: Endpoint): string => (intercepts ? JSON.stringify(intercepts) : "");
const keyOf = (endpoint: Endpoint): string => realmOf(endpoint) + patternOf(endpoint.shape);

function groupBy<Item>(items: Item[], key: (item: Item) => string): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const item of items) groups.set(key(item), [...(groups.get(key(item)) ?? []), item]);
  return groups;
}

export function buildGraph(app: AppFolder, options: GraphOptions): RouteGraph {
  const chains = listChains(app);
  const endpoints = (role: "page" | "route"): Endpoint[] =>
    chains.flatMap((chain) => {
      const file = chain.at(-1)!.files[role];
      return file ? [describeEndpoint(file, chain)] : [];
    });
  const [pages, handlers] = [endpoints("page"), endpoints("route")];
  const metadataFiles = findMetadataFiles(options.project.root, chains, options.project.config.pageExtensions);
  const generated = metadataFiles
    .filter(({ convention }) => convention)
    .map(({ file, chain, segments, convention }) => ({
      ...describeEndpoint(file, chain, segments),
      intercepts: undefined,
      convention,
    }));
  checkConflicts(pages, [...handlers, ...generated]);
  const describeHandler = (handler: Endpoint, name: string): GraphHandler => ({
    record: { kind: "handler", id: idOf(handler, name), pattern: patternOf(handler.segments) },
    file: handler.file,
  });

  const catchAlls = pages.filter(isCatchAll).sort((a, b) => b.shape.length - a.shape.length);
  return {
    metadataFiles,
    pages: [...groupBy(pages, keyOf).values()].map((exact) => {
      const main = exact.find((page) => !inSlot(page)) ?? exact[0]!;
      const covering = catchAlls.filter((page) => realmOf(page) === realmOf(main) && covers(page, main.shape));
      return describePage(main, exact, covering, options);
    }),
    handlers: [
      ...handlers.map((handler) => describeHandler(handler, "route")),
      ...generated.map((one) => ({ ...describeHandler(one, parse(one.file).name), convention: one.convention })),
    ],
    notFound: describeNotFound(app, options),
  };
}

function checkConflicts(pages: Endpoint[], handlers: Endpoint[]): void {
  const taken = new Map(pages.map((page) => [keyOf(page), page]));
  for (const handler of handlers) {
    if (handler.intercepts) {
      throw new BuildError(
        `${handler.file}: only a page can intercept a route. Move the handler out of the marked folder.`,
      );
    }
    const first = taken.get(keyOf(handler));
    if (first) throw conflict(handler, first);
    taken.set(keyOf(handler), handler);
  }
  const plain = new Map([...pages, ...handlers].filter((one) => !inSlot(one)).map((one) => [keyOf(one), one]));
  for (const endpoint of plain.values()) {
    if (endpoint.shape.at(-1) !== OPTIONAL_CATCH_ALL) continue;
    const parent = endpoint.shape.slice(0, -1);
    const first =
      plain.get(keyOf({ ...endpoint, shape: parent })) ??
      plain.get(keyOf({ ...endpoint, shape: [...parent, "[...]"] }));
    if (first) throw conflict(endpoint, first);
  }
}

function describePage(main: Endpoint, exact: Endpoint[], covering: Endpoint[], { warn }: GraphOptions): GraphPage {
  const { chain, intercepts } = main;
  const root = chain.find((folder) => folder.files.layout);
  if (!root) {
    throw new BuildError(
      `${main.file}: this page has no root layout. Add ${chain[0]!.path}/layout.tsx, which renders <html> and <body>.`,
    );
  }
  // The folders that host an interception are already on screen, so the route does not render them.
  const start = intercepts ? chain.findIndex(({ place }) => place === intercepts.owner) + 1 : 0;
  let tree = resolveTree(chain[start]!, start, { exact, covering }, warn);
  for (let depth = start; depth > 0; depth--) {
    const outlets = Object.fromEntries([[outletOf(chain[depth]!), tree]]);
    const folder = chain[depth - 1]!;
    tree = { name: folder.name, folder, files: {}, host: folder.files.layout, outlets };
  }
  const record = { kind: "page", id: idOf(main, "page"), pattern: patternOf(main.segments), root: root.place } as const;
  const globalError = chain.slice(0, chain.indexOf(root) + 1).findLast((folder) => folder.files["global-error"]);
  return {
    record: { ...record, layouts: layoutsOf(tree), intercepts },
    file: main.file,
    tree,
    globalError: globalError?.files["global-error"],
  };
}

function layoutsOf(tree: FileNode): string[] {
  return listFileNodes(tree).flatMap(({ folder }) => (folder && hasUi(folder) ? [folder.place] : []));
}

function describeNotFound(app: AppFolder, options: GraphOptions): GraphPage {
  const global = options.project.config.globalNotFound ? app.files["global-not-found"] : undefined;
  if (app.files["global-not-found"] && !global) {
    options.warn(
      `${app.files["global-not-found"]}: this file is not used. Set experimental.globalNotFound in next.config.`,
    );
  }
  const file = global ?? app.files["not-found"];
  const children = { name: "%5Fnot-found", files: {}, outlets: { children: leaf(PAGE, file) } };
  const slots = slotsOf(app).flatMap((slot) => (slot.files.default ? [[outletOf(slot), slotDefault(slot)]] : []));
  const inLayout = app.files.layout !== undefined && !global;
  const tree = inLayout
    ? folderNode(app, Object.fromEntries([["children", children], ...slots]))
    : { name: "", folder: { ...app, files: {} }, files: {}, outlets: { children } };
  const root = inLayout ? ROOT_ID : NOT_FOUND_ID;
  return {
    record: { kind: "page", id: NOT_FOUND_ID, pattern: NOT_FOUND_ID, root, layouts: layoutsOf(tree) },
    file: file ?? `${app.path}/not-found`,
    tree,
    globalError: app.files["global-error"],
  };
}
