import { randomBytes } from "node:crypto";
import type { Plugin } from "vite";
import type { AppDescription } from "../../../protocol/description.ts";
import type { BuildContext, Feature } from "../../bundling/context.ts";
import { PAGES_ROUTER_ENTRY } from "../../bundling/entries.ts";
import { exportValues, lazyImport, virtualModule } from "../../bundling/data-module.ts";
import { packageFile } from "../../project/package-files.ts";
import { readText } from "../../project/read-text.ts";
import type { PagesFolder } from "../../routes/pages-folder.ts";
import { clientFiles, DEV_ENTRY } from "./client-files.ts";
import { stripServerCode } from "./strip-server-code.ts";

const quote = JSON.stringify;

/** Pages and API routes run where React's HTML renderer does, which makes that a place for server code too. */
const serverCodeInSsr: Plugin = {
  name: "selvage:pages-server-code",
  enforce: "pre",
  applyToEnvironment: ({ name }) => name === "ssr",
  resolveId: {
    order: "pre",
    filter: { id: /^(server-only|next\/(server|headers|cache|og)(\.js)?)$/ },
    handler: (source) =>
      packageFile(
        source === "server-only" ? "worker/pages-router/server-only.ts" : `worker/api/${source.split(/[/.]/)[1]}.ts`,
      ),
  },
};

export function pagesRouter(context: BuildContext): Feature {
  const current = () => context.pages as PagesFolder;
  const responder = virtualModule("virtual:selvage/pages-router", () =>
    context.pages
      ? `export * as pagesRouter from ${quote(packageFile("worker/pages-router/serve-pages.ts"))};`
      : "export const pagesRouter = undefined;",
  );
  if (!context.pages) return { plugins: [responder], describe: () => ({ loadApiRunner: undefined }) };

  const { root, mode } = context.project;
  const listPages = () => current().routes.flatMap(({ record, path }) => (record.pages === "page" ? [path] : []));
  const { plugin, filesOf } = clientFiles(listPages, !context.hasAppRouter, mode === "development");
  const previewKey = randomBytes(32).toString("base64");

  function describe(environment: string): Partial<AppDescription> {
    const { routes, app, document } = current();
    const hasApi = routes.some(({ record }) => record.pages === "api");
    const runner = hasApi ? lazyImport(packageFile("worker/pages-router/serve-api.ts")) : undefined;
    if (environment !== "ssr") return { loadApiRunner: runner };
    return {
      previewKey,
      entryFiles: filesOf(PAGES_ROUTER_ENTRY),
      appFile: app.replace(`${root}/`, ""),
      loadApp: lazyImport(app),
      loadDocument: lazyImport(document),
      pageTable: new Map(
        routes.map(({ record, file, path }) => [
          record.pattern,
          { file, files: filesOf(path)!, load: lazyImport(path) },
        ]),
      ),
    };
  }

  function clientShell(): string {
    const { app, error } = current();
    const vitals = readText(app).includes("reportWebVitals") ? packageFile("client/content/vitals.ts") : undefined;
    return `export * as appModule from ${quote(app)};\n${exportValues({ loadErrorPage: lazyImport(error), loadVitals: vitals && lazyImport(vitals) })}`;
  }

  const ssrEntry: Plugin = {
    name: "selvage:pages-entry",
    config: () => ({
      environments: {
        ssr: {
          build: { rollupOptions: { input: { pages: packageFile("worker/pages-router/render/pages-renderer.ts") } } },
        },
      },
    }),
  };

  return {
    plugins: [
      responder,
      ssrEntry,
      serverCodeInSsr,
      plugin,
      stripServerCode(root, (id) => listPages().includes(id)),
      virtualModule("virtual:selvage/pages-shell", clientShell),
      virtualModule(
        DEV_ENTRY,
        () => `import "/@vite/client";\nimport "@vitejs/plugin-react/preamble";\nimport ${quote(PAGES_ROUTER_ENTRY)};`,
      ),
    ],
    describe,
  };
}
