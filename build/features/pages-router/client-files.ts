import type { Plugin } from "vite";
import type { PageFiles } from "../../../protocol/pages/data.ts";
import { closureOf } from "../../bundling/chunk-closure.ts";
import { PAGES_ROUTER_ENTRY } from "../../bundling/entries.ts";

export const DEV_ENTRY = "virtual:selvage/pages-dev-entry";

/** Makes each page a chunk that the browser can import by URL, so that the client needs no table of routes. */
export function clientFiles(listPages: () => string[], isOnlyRouter: boolean, isDev: boolean) {
  const built = new Map<string, PageFiles>();
  const references = new Map<string, string>();
  const plugin: Plugin = {
    name: "selvage:pages-client-files",
    apply: "build",
    applyToEnvironment: ({ name }) => name === "client",
    buildStart() {
      if (!isOnlyRouter) references.set(PAGES_ROUTER_ENTRY, this.emitFile({ type: "chunk", id: PAGES_ROUTER_ENTRY }));
      for (const id of listPages())
        references.set(id, this.emitFile({ type: "chunk", id, preserveSignature: "allow-extension" }));
    },
    generateBundle: {
      // By then Vite has dropped the chunks that held only CSS.
      order: "post",
      handler(_options, bundle) {
        const urls = (files: string[]) => files.map((file) => this.environment.config.base + file);
        const names = new Map([...references].map(([id, reference]) => [id, this.getFileName(reference)]));
        const index = Object.values(bundle).find(
          (file) => file.type === "chunk" && file.isEntry && file.name === "index",
        );
        if (isOnlyRouter && index) names.set(PAGES_ROUTER_ENTRY, index.fileName);
        const shared = closureOf(names.get(PAGES_ROUTER_ENTRY) ?? "", bundle);
        for (const [id, name] of names) {
          const { scripts, styles } = closureOf(name, bundle);
          const isNew = (file: string) =>
            id === PAGES_ROUTER_ENTRY || ![...shared.scripts, ...shared.styles].includes(file);
          const others = scripts.filter((file) => file !== name && isNew(file));
          built.set(id, { module: urls([name])[0] ?? "", scripts: urls(others), styles: urls(styles.filter(isNew)) });
        }
      },
    },
  };

  function filesOf(path: string): PageFiles | undefined {
    if (!isDev) return built.get(path);
    const module =
      path === PAGES_ROUTER_ENTRY ? `/@id/__x00__${DEV_ENTRY}` : encodeURI(`/@fs/${path.replace(/^\//, "")}`);
    return { module, scripts: [], styles: [] };
  }
  return { plugin, filesOf };
}
