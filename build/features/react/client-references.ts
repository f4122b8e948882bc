import { basename } from "node:path";
import { getPluginApi } from "@vitejs/plugin-rsc";
import type { Plugin } from "vite";
import { FILES_MARK } from "../../../protocol/client-reference.ts";
import { APP_ROUTER_ENTRY, PAGES_ROUTER_ENTRY } from "../../bundling/entries.ts";
import { packageFile } from "../../project/package-files.ts";

type Manager = NonNullable<ReturnType<typeof getPluginApi>>["manager"];

const TABLE = "virtual:vite-rsc/client-references";
const ROUTER_GROUP = "router";

/** The router's own components are in the entry chunk already, and need no chunk of their own. */
export const groupOf = ({ id }: { id: string }): string | undefined =>
  id.startsWith(packageFile("client/tree/")) ? ROUTER_GROUP : undefined;

/** `entries` has the name of the file that exports each component. That may be a facade, which holds none of its code. */
function listBrowserIds({ buildAssetsManifest: manifest }: Manager, entries: Map<string, string>): void {
  const loaded = manifest!.clientEntryDeps?.js ?? [];
  const ids = Object.entries(manifest!.clientReferenceDeps).map(([key, { js, css }]) => {
    const entry = entries.has(key) ? [String(js[0]).replace(/[^/]*$/, () => entries.get(key)!)] : [];
    const files = [...new Set([...entry, ...js.filter((file) => !loaded.includes(file)), ...css])];
    return [key, files.length > 0 ? key + FILES_MARK + files.join(" ") : key];
  });
  // Rendering HTML would link these first of all, ahead of the order that each layout and page gives them.
  for (const needs of Object.values(manifest!.clientReferenceDeps)) needs.css = [];
  Object.assign(manifest!, { browserIds: Object.fromEntries(ids) });
}

/** Takes the table of client components out of the browser's entry. It must come after the plugin that makes it. */
export function clientReferences(): Plugin {
  let manager: Manager;
  // What the entry needs stays in one file, which compresses best, even if components import parts of it.
  const inEntry = new Set<string>();
  const [emitted, entries] = [new Map<string, string>(), new Map<string, string>()];
  return {
    name: "selvage:client-references",
    apply: "build",
    config: () => ({
      environments: {
        client: {
          build: {
            rolldownOptions: {
              output: { codeSplitting: { groups: [{ name: "router", test: (id) => inEntry.has(id) }] } },
            },
          },
        },
      },
    }),
    configResolved: (config) => void (manager = getPluginApi(config)!.manager),
    transform: {
      filter: { id: new RegExp(`^\0${TABLE}$`) },
      handler() {
        if (this.environment.name !== "client") return undefined;
        for (const name of Object.keys(manager.clientReferenceGroups)) {
          const chunk = { type: "chunk", id: `${TABLE}/group/${name}`, preserveSignature: "allow-extension" } as const;
          if (name !== ROUTER_GROUP) emitted.set(name, this.emitFile(chunk));
        }
        const names = manager.clientReferenceGroups[ROUTER_GROUP]?.map(({ referenceKey }) => `export_${referenceKey}`);
        return names
          ? `import { ${names} } from "${TABLE}/group/${ROUTER_GROUP}"; export default { ${names} };`
          : "export default {};";
      },
    },
    buildEnd() {
      // Beside the entry of `pages/`, what the two share needs a file of its own.
      if (this.environment.name === "client" && !this.getModuleInfo(PAGES_ROUTER_ENTRY)) {
        inEntry.add(APP_ROUTER_ENTRY);
        for (const id of inEntry) for (const next of this.getModuleInfo(id)?.importedIds ?? []) inEntry.add(next);
      }
    },
    generateBundle() {
      if (this.environment.name !== "client") return;
      for (const [name, file] of emitted) {
        for (const { referenceKey } of manager.clientReferenceGroups[name]!)
          entries.set(referenceKey, basename(this.getFileName(file)));
      }
    },
    writeBundle() {
      if (this.environment.name === "client") listBrowserIds(manager, entries);
    },
  };
}
