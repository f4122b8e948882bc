import { randomBytes } from "node:crypto";
import type { Plugin } from "vite";
import { exportLoader, exportValues, virtualModule } from "../bundle/data-module.ts";
import { packageFile } from "../bundle/package-files.ts";
import { readText } from "../config/read-text.ts";
import type { BuildContext, BuildPart } from "../context.ts";
import { CLIENT_ENTRY, clientFiles, DEV_ENTRY } from "./client-files.ts";
import type { PagesFolder } from "./scan.ts";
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
        source === "server-only" ? "worker/pages/server-only.ts" : `worker/api/${source.split(/[/.]/)[1]}.ts`,
      ),
  },
};

export function pagesPart(context: BuildContext): BuildPart {
  const current = () => context.pages as PagesFolder;
  const hasApi = () => context.pages?.routes.some(({ record }) => record.pages === "api");
  const switches = virtualModule("virtual:selvage/pages", () =>
    [
      context.pages
        ? `export * as pagesRouter from ${quote(packageFile("worker/pages/serve.ts"))};`
        : "export const pagesRouter = undefined;",
      exportLoader("loadApiRunner", hasApi() ? packageFile("worker/pages/api.ts") : undefined),
      exportValues({ hasAppRouter: context.hasAppRouter }),
    ].join("\n"),
  );
  if (!context.pages) return { plugins: [switches] };

  const { root, mode } = context.project;
  const listPages = () => current().routes.flatMap(({ record, path }) => (record.pages === "page" ? [path] : []));
  const { plugin, filesOf } = clientFiles(listPages, !context.hasAppRouter, mode === "development");
  const previewKey = randomBytes(32).toString("base64");

  function serverTable(): string {
    const { routes, app, document } = current();
    const entries = routes.map(
      ({ record, file, path }) =>
        `[${quote(record.pattern)},{file:${quote(file)},files:${quote(filesOf(path))},load:()=>import(${quote(path)})}]`,
    );
    const values = {
      buildId: context.deploymentVersion,
      previewKey,
      entryFiles: filesOf(CLIENT_ENTRY),
      appFile: app.replace(`${root}/`, ""),
    };
    return `${exportValues(values)}${exportLoader("loadApp", app)}${exportLoader("loadDocument", document)}export const pageTable = new Map([${entries.join(",\n")}]);`;
  }

  function clientShell(): string {
    const { app, error } = current();
    const vitals = readText(app).includes("reportWebVitals") ? packageFile("client/content/vitals.ts") : undefined;
    return `export * as appModule from ${quote(app)};\n${exportLoader("loadErrorPage", error)}${exportLoader("loadVitals", vitals)}`;
  }

  const ssrEntry: Plugin = {
    name: "selvage:pages-entry",
    config: () => ({
      environments: {
        ssr: { build: { rollupOptions: { input: { pages: packageFile("worker/pages/render/entry.ts") } } } },
      },
    }),
  };

  return {
    plugins: [
      switches,
      ssrEntry,
      serverCodeInSsr,
      plugin,
      stripServerCode(root, (id) => listPages().includes(id)),
      virtualModule("virtual:selvage/pages-table", serverTable),
      virtualModule("virtual:selvage/pages-shell", clientShell),
      virtualModule(
        DEV_ENTRY,
        () => `import "/@vite/client";\nimport "@vitejs/plugin-react/preamble";\nimport ${quote(CLIENT_ENTRY)};`,
      ),
    ],
  };
}
