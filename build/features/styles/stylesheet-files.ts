// Vite joins the stylesheets of a chunk, and so loses the order of the imports wherever chunks are shared. The build
// takes them away from it, and cuts its own files.
import { basename, posix, relative } from "node:path";
import { getPluginApi } from "@vitejs/plugin-rsc";
import type { Plugin, Rolldown } from "vite";
import type { BuildContext } from "../../bundling/context.ts";
import { APP_MODULE } from "../../bundling/entries.ts";
import { isScan } from "../../bundling/transforms.ts";
import { packageFile } from "../../project/package-files.ts";
import { groupSheets } from "./cascade.ts";
import { joinSheets } from "./minify.ts";
import { STYLESHEET } from "./references.ts";

type Manager = NonNullable<ReturnType<typeof getPluginApi>>["manager"];
type Chunks = Record<string, Rolldown.RenderedChunk>;
type Graph = Pick<Rolldown.PluginContext, "getModuleInfo" | "getModuleIds">;

/** Makes a function that lists every module which a file reaches, in the order of its imports. */
function reacher(graph: Graph, followsLazy: boolean): (file: string) => string[] {
  const imports = new Map<string, string[]>();
  function visit(id: string, found: Set<string>): Set<string> {
    found.add(id);
    if (!imports.has(id)) {
      // The description of the app, which our own modules import, leads to every page.
      const module = id === `\0${APP_MODULE}` || id.startsWith(packageFile("worker/")) ? null : graph.getModuleInfo(id);
      imports.set(id, [...(module?.importedIds ?? []), ...((followsLazy && module?.dynamicallyImportedIds) || [])]);
    }
    for (const next of imports.get(id)!) if (!found.has(next)) visit(next, found);
    return found;
  }
  return (file) => [...visit(file, new Set())];
}

/** A layout above a file of `app/` is on screen whenever that file is, and has linked its own stylesheets. */
function withoutLayouts(lists: Map<string, string[]>): Map<string, string[]> {
  const layouts = new Map(
    [...lists].filter(([path]) => /\/layout\.\w+$/.test(path)).map(([path]) => [posix.dirname(path), path]),
  );
  const linkedAbove = (folder: string, self: string): string[] => {
    const layout = layouts.get(folder);
    const own = layout && layout !== self ? lists.get(layout)! : [];
    return folder.includes("/") ? [...own, ...linkedAbove(posix.dirname(folder), self)] : own;
  };
  return new Map(
    [...lists].map(([path, list]) => {
      const above = /\/(layout|page)\.\w+$/.test(path) ? linkedAbove(posix.dirname(path), path) : [];
      return [path, list.filter((sheet) => !above.includes(sheet))];
    }),
  );
}

export function stylesheetFiles({ project, warn }: BuildContext): Plugin {
  let manager: Manager;
  const compiled = new Map<string, string>();
  /** By app file: the stylesheets and client components that it reaches on the server. */
  const sourcesOf = new Map<string, string[]>();
  /** The files to link: by app file, by client component, and by the chunk that the browser loads. */
  let plan: Record<"byFile" | "byComponent" | "byChunk", Map<string, string[]>> | undefined;

  function noteServerSheets(graph: Graph, chunks: Chunks): void {
    const kept = new Set(Object.values(chunks).flatMap(({ moduleIds }) => moduleIds));
    const reach = reacher(graph, true);
    const isSource = (id: string) => (compiled.has(id) && kept.has(id)) || manager.clientReferenceMetaMap[id];
    for (const [file, { key }] of Object.entries(manager.serverResourcesMetaMap))
      sourcesOf.set(key, reach(file).filter(isSource));
  }

  function emit(bundler: Pick<Rolldown.PluginContext, "emitFile" | "getFileName">, sheets: string[]): string[] {
    const named = sheets.map((id): [string, string] => [relative(project.root, id), compiled.get(id)!]);
    const [name, source] = [`${basename(sheets[0]!).split(".")[0]}.css`, joinSheets(named, project.browsers, warn)];
    return source ? [bundler.getFileName(bundler.emitFile({ type: "asset", name, source }))] : [];
  }

  function planFiles(bundler: Graph & Parameters<typeof emit>[0], chunks: Chunks): NonNullable<typeof plan> {
    const homes = new Map(Object.values(chunks).flatMap((chunk) => chunk.moduleIds.map((id) => [id, chunk.fileName])));
    const facades = new Map(Object.values(chunks).map((chunk) => [chunk.facadeModuleId, chunk.fileName]));
    const homeOf = (id: string) => facades.get(id) ?? homes.get(id) ?? "";
    const reach = reacher(bundler, false);
    /** Leaves out those that only an unused export of a barrel leads to. */
    function sheetsOf(id: string, loadedAs = id): string[] {
      const loaded = new Set([homeOf(loadedAs), homeOf(id)]);
      for (const name of loaded) for (const next of chunks[name]?.imports ?? []) loaded.add(next);
      return reach(id).filter((sheet) => compiled.has(sheet) && loaded.has(homes.get(sheet) ?? "?"));
    }

    const components = Object.entries(manager.clientReferenceMetaMap);
    const ofComponent = new Map(
      components.map(([id, meta]) => [id, meta.renderedExports.length > 0 ? sheetsOf(id, meta.groupChunkId) : []]),
    );
    const ofFile = withoutLayouts(
      new Map(
        [...sourcesOf].map(([path, sources]) => [
          path,
          [...new Set(sources.flatMap((id) => ofComponent.get(id) ?? id))],
        ]),
      ),
    );
    const groups = new Set(components.map(([, { groupChunkId }]) => groupChunkId));
    const isLoaded = (id: string) => {
      const module = bundler.getModuleInfo(id);
      return !groups.has(id) && (module?.isEntry || (module?.dynamicImporters.length ?? 0) > 0);
    };
    const ofLoaded = new Map([...bundler.getModuleIds()].filter(isLoaded).map((id) => [id, sheetsOf(id)]));

    const lists = [...ofFile.values(), ...ofLoaded.values()];
    const listed = new Set(lists.flat());
    // A component that only an action returns.
    lists.push(...[...ofComponent.values()].filter((list) => list.some((sheet) => !listed.has(sheet))));
    const fileOf = new Map(
      groupSheets(lists).flatMap((group) => {
        const names = emit(bundler, group);
        return group.map((sheet) => [sheet, names]);
      }),
    );
    const filesOf = (list: string[]) => [...new Set(list.flatMap((sheet) => fileOf.get(sheet)!))];
    const inFiles = (of: Map<string, string[]>) => new Map([...of].map(([key, list]) => [key, filesOf(list)]));
    const byChunk = new Map<string, string[]>();
    for (const [id, list] of ofLoaded) byChunk.set(homeOf(id), [...(byChunk.get(homeOf(id)) ?? []), ...filesOf(list)]);
    return { byFile: inFiles(ofFile), byComponent: inFiles(ofComponent), byChunk };
  }

  return {
    name: "selvage:take-stylesheets",
    apply: "build",
    configResolved: (config) => void (manager = getPluginApi(config)!.manager),
    // Between Vite's compiling and its collecting.
    transform: {
      filter: { id: STYLESHEET },
      handler(css, id) {
        if (!isScan(this.environment) && this.environment.name !== "ssr") compiled.set(id, css.replace(/^\uFEFF/, ""));
        return { code: "", map: null };
      },
    },
    renderChunk(_code, { fileName, viteMetadata }, _options, { chunks }) {
      const { name } = this.environment;
      if (name === "rsc" && !manager.isScanBuild && sourcesOf.size === 0) noteServerSheets(this, chunks);
      if (name !== "client") return;
      plan ??= planFiles(this, chunks);
      for (const file of plan.byChunk.get(fileName) ?? []) viteMetadata?.importedCss.add(file);
    },
    // Each layout and page links its stylesheets itself. React then waits for them, and a prefetch does not apply them.
    generateBundle: {
      order: "post",
      handler() {
        if (this.environment.name !== "client" || !plan) return;
        const urls = (files: string[]) => files.map((name) => this.environment.config.base + name);
        const { serverResources = {}, clientReferenceDeps } = manager.buildAssetsManifest!;
        for (const [path, files] of plan.byFile) serverResources[path] = { css: urls(files) };
        for (const [id, files] of plan.byComponent) {
          const needs = clientReferenceDeps[manager.clientReferenceMetaMap[id]!.referenceKey];
          if (needs) needs.css = urls(files);
        }
      },
    },
  };
}
