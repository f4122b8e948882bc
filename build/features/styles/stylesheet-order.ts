import { getPluginApi } from "@vitejs/plugin-rsc";
import { isCSSRequest, type Plugin, type Rolldown } from "vite";
import { closureOf } from "../../bundling/chunk-closure.ts";
import { packageFile } from "../../project/package-files.ts";

type Manager = NonNullable<ReturnType<typeof getPluginApi>>["manager"];

/** Every module that a file reaches, in the order of its imports. */
function reachedFrom(file: string, importsOf: (id: string) => string[], found = new Set<string>()): Set<string> {
  found.add(file);
  // The route table, which our own modules import, leads to every page.
  const isOpaque = file.startsWith("\0virtual:") || file.startsWith(packageFile("worker/"));
  if (!isOpaque) for (const id of importsOf(file)) if (!found.has(id)) reachedFrom(id, importsOf, found);
  return found;
}

function chunkByModule(bundle: Rolldown.OutputBundle): Map<string, Rolldown.OutputChunk> {
  return new Map(
    Object.values(bundle).flatMap((file) =>
      file.type === "chunk" ? file.moduleIds.map((id) => [id, file] as const) : [],
    ),
  );
}

/**
 * Has each layout and page link its stylesheets in the order of its imports, those of its client components included.
 * React then waits for them, and a prefetch does not apply them.
 */
export function stylesheetOrder(): Plugin {
  let manager: Manager;
  /** By app file: the stylesheets and client components that it reaches. */
  const sourcesOf = new Map<string, string[]>();
  const serverSheets = new Map<string, string[]>();

  function link(bundle: Rolldown.OutputBundle, base: string): void {
    const { serverResources = {}, clientReferenceDeps } = manager.buildAssetsManifest!;
    const chunks = chunkByModule(bundle);
    for (const [path, sources] of sourcesOf) {
      const sheets = new Set<string>();
      for (const id of sources) {
        const { groupChunkId = "", referenceKey = "" } = manager.clientReferenceMetaMap[id] ?? {};
        // A file that joins several stylesheets takes the place of the last, which is the one meant to override.
        for (const name of serverSheets.get(id) ?? []) sheets.delete(name);
        for (const name of serverSheets.get(id) ?? closureOf(chunks.get(groupChunkId)?.fileName ?? "", bundle).styles)
          sheets.add(name);
        // Rendering HTML would otherwise link them first of all.
        if (clientReferenceDeps[referenceKey]) clientReferenceDeps[referenceKey].css = [];
      }
      serverResources[path] = { css: [...sheets].map((name) => base + name) };
    }
  }

  return {
    name: "selvage:stylesheet-order",
    apply: "build",
    configResolved: (config) => void (manager = getPluginApi(config)!.manager),
    buildEnd() {
      if (this.environment.name !== "rsc" || manager.isScanBuild) return;
      const imports = new Map<string, string[]>();
      const importsOf = (id: string): string[] => {
        const module = imports.has(id) ? undefined : this.getModuleInfo(id);
        if (module) imports.set(id, [...module.importedIds, ...module.dynamicallyImportedIds]);
        return imports.get(id) ?? [];
      };
      for (const [file, { key }] of Object.entries(manager.serverResourcesMetaMap)) {
        sourcesOf.set(
          key,
          [...reachedFrom(file, importsOf)].filter((id) => isCSSRequest(id) || manager.clientReferenceMetaMap[id]),
        );
      }
    },
    // Later, a chunk that holds nothing but styles is gone.
    renderChunk: {
      order: "post",
      handler(_code, { moduleIds, viteMetadata }) {
        if (this.environment.name !== "rsc") return;
        for (const id of moduleIds) if (isCSSRequest(id)) serverSheets.set(id, [...(viteMetadata?.importedCss ?? [])]);
      },
    },
    generateBundle: {
      order: "post",
      handler(_options, bundle) {
        if (this.environment.name === "client") link(bundle, this.environment.config.base);
      },
    },
  };
}
