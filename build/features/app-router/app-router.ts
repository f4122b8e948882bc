import { join } from "node:path";
import { getPluginApi } from "@vitejs/plugin-rsc";
import { normalizePath, type Plugin, type ResolvedConfig } from "vite";
import { SEGMENT_OPTIONS } from "../../../protocol/cache/plan.ts";
import type { AppDescription } from "../../../protocol/description.ts";
import type { BuildContext, Feature } from "../../bundling/context.ts";
import { lazyImport } from "../../bundling/data-module.ts";
import { ROUTE_MODULE } from "../../bundling/entries.ts";
import { BuildError } from "../../messages/build-error.ts";
import { packageFile } from "../../project/package-files.ts";
import type { GraphHandler, GraphPage, RouteGraph } from "../../routes/graph.ts";
import { type FileNode, listFileNodes } from "../../routes/tree.ts";
import { rootParamsModule } from "./root-params.ts";

const indexOf = (id: string): number => Number(id.slice(id.lastIndexOf("/") + 1));
const quote = JSON.stringify;
const withLoader = (record: object, module: string): string =>
  `${quote(record).slice(0, -1)},load:()=>import(${quote(module)})}`;

/** The routes of `app/`: their table, and for each page a module that imports its files. */
export function appRouter(context: BuildContext, currentGraph: () => RouteGraph): Feature {
  const absolute = (file: string): string => normalizePath(join(context.project.root, file));
  const allPages = (): GraphPage[] => [...currentGraph().pages, currentGraph().notFound];

  function describe(environment: string): Partial<AppDescription> {
    // Server code under `pages/` can ask from the HTML renderer's bundle, where no route is ever served.
    if (environment !== "rsc") return { routes: [], notFoundRoute: undefined };
    const bridge = lazyImport(packageFile("worker/pages-router/bridge.ts"));
    const inPages = context.pages?.routes.map(({ record }) => ({ ...record, load: bridge })) ?? [];
    const pages = allPages().map(({ record }, index) => ({ ...record, load: lazyImport(`${ROUTE_MODULE}/${index}`) }));
    const handlers = currentGraph().handlers.map(({ record, file, convention }, index) => ({
      ...record,
      load: lazyImport(convention ? `${ROUTE_MODULE}/${pages.length + index}` : absolute(file)),
    }));
    return { notFoundRoute: pages.pop(), routes: [...pages, ...handlers, ...inPages] };
  }

  function metadataRouteModule({ file, convention }: GraphHandler): string {
    return `import * as file from ${quote(absolute(file))};
import { ${convention} } from ${quote(packageFile("worker/handlers/metadata/metadata-handlers.ts"))};
export const { GET, generateStaticParams, dynamic, dynamicParams, revalidate, fetchCache, runtime } = ${convention}(file);`;
  }

  function linkedFiles(place: string | undefined): string {
    const linked = currentGraph().metadataFiles.filter(({ link, chain }) => link && chain.at(-1)!.place === place);
    const records = linked.map(({ link, convention, file }) =>
      convention === "image" ? withLoader(link!, absolute(file)) : quote(link),
    );
    return records.length > 0 ? `metadataFiles:[${records}],` : "";
  }

  function pageModule({ tree, globalError }: GraphPage, config: ResolvedConfig): string {
    const imports = [`import manifest from "virtual:vite-rsc/assets-manifest";`];
    const styles = (path: string, name: string): string => {
      if (config.command === "serve") {
        const query = `type=rsc&id=${encodeURIComponent(absolute(path))}&lang.js`;
        imports.push(`import { Resources as ${name} } from ${quote(`virtual:vite-rsc/css?${query}`)};`);
        return name;
      }
      // The manifest then lists the stylesheets of this file's chunk.
      getPluginApi(config)!.manager.serverResourcesMetaMap[absolute(path)] = { key: path };
      return `manifest.serverResources[${quote(path)}].css`;
    };
    const appFile = (path: string): string => {
      const name = `file${imports.length}`;
      imports.push(`import * as ${name} from ${quote(absolute(path))};`);
      return `{path:${quote(path)},exports:${name},styles:${styles(path, `${name}Styles`)}}`;
    };
    const members = <Value>(values: Record<string, Value>, write: (value: Value) => string): string =>
      `{${Object.entries(values).map(([key, value]) => `[${quote(key)}]:${write(value)}`)}}`;
    const node = ({ name, folder, files, host, outlets }: FileNode): string =>
      `{name:${quote(name)},${linkedFiles(folder?.place)}${host ? `host:${appFile(host)},` : ""}files:${members(files, appFile)},outlets:${members(outlets, node)}}`;
    const values = `export const tree = ${node(tree)};\nexport const globalError = ${globalError && appFile(globalError)};`;
    return `${imports.join("\n")}\n${values}`;
  }

  const pages: Plugin = {
    name: ROUTE_MODULE,
    resolveId: { filter: { id: new RegExp(`^${ROUTE_MODULE}/`) }, handler: (id) => `\0${id}` },
    load: {
      filter: { id: new RegExp(`^\0${ROUTE_MODULE}/`) },
      handler(id) {
        const [index, pages] = [indexOf(id), allPages()];
        if (index >= pages.length) return metadataRouteModule(currentGraph().handlers[index - pages.length]!);
        return pageModule(pages[index]!, this.environment.getTopLevelConfig());
      },
    },
    buildEnd(failure) {
      const { name, mode, config } = this.environment;
      // The pass that only scans imports writes nothing, and sees no exports.
      if (failure || name !== "rsc" || mode !== "build" || !config.build.write) return;
      const nodes = allPages().flatMap(({ tree }) => listFileNodes(tree));
      for (const file of new Set(nodes.flatMap(({ files }) => Object.values(files)))) {
        const module = this.getModuleInfo(absolute(file));
        const isClient = getPluginApi(this.environment.getTopLevelConfig())!.manager.clientReferenceMetaMap[
          absolute(file)
        ];
        for (const name of isClient ? SEGMENT_OPTIONS.filter((it) => module?.exports.includes(it)) : [])
          context.warn(
            `${file}: \`${name}\` has no effect in a "use client" file, as in Next.js. Export it from a layout above.`,
          );
        if (module?.inputFormat !== "cjs" && module?.exports.includes("default") === false) {
          throw new BuildError(`${file}: this file has no default export. Export its React component as the default.`);
        }
      }
    },
  };
  return { plugins: [pages, rootParamsModule(() => context.routes)], describe };
}
