import { existsSync, readFileSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { ResolverFactory } from "rolldown/experimental";
import { normalizePath, type Plugin } from "vite";
import type { BuildContext, Feature } from "../../bundling/context.ts";
import { isServer } from "../../bundling/transforms.ts";
import { findPackage, manifestOf, packageOf } from "../../project/dependencies/packages.ts";
import { needsWorkersBuild } from "./workers-need.ts";

const WORKERS_CONDITIONS = ["workerd", "worker"];
const NAMES_WORKERS = /"workerd?":/;

function nearestManifest(folder: string): string {
  return existsSync(join(folder, "package.json")) || dirname(folder) === folder
    ? folder
    : nearestManifest(dirname(folder));
}

/** workerd's `http` has no sockets, and older versions of Stripe's client for Node wait for one before they send. */
const withoutSocketEvent: Plugin = {
  name: "selvage:without-socket-event",
  applyToEnvironment: isServer,
  load: {
    filter: { id: /\/net\/NodeHttpClient\.js$/ },
    handler: (id) => readFileSync(id, "utf8").replace("req.once('socket', ", "((send) => send({}))("),
  },
};

/** On the server, a package is the one that Next.js would take, unless it needs its build for Workers to run at all. */
export function exportConditions({ project }: BuildContext): Feature {
  const resolvers = new Map<string, ResolverFactory>();
  const [hasWorkersBuild, decisions] = [new Map<string, boolean>(), new Map<string, boolean>()];

  function resolverFor(conditionNames: string[]): ResolverFactory {
    const key = String(conditionNames);
    if (!resolvers.has(key))
      resolvers.set(key, new ResolverFactory({ conditionNames, extensions: [".mjs", ".js", ".cjs", ".ts", ".json"] }));
    return resolvers.get(key)!;
  }

  /** The folder of the package whose manifest decides the import, if that names a build for Workers. */
  function packageWithChoice(source: string, from: string): string | undefined {
    const folder = source.startsWith("#") ? nearestManifest(from) : findPackage(packageOf(source), from);
    if (!folder) return undefined;
    if (!hasWorkersBuild.has(folder)) {
      const { exports, imports } = manifestOf(folder);
      hasWorkersBuild.set(folder, NAMES_WORKERS.test(JSON.stringify([exports, imports])));
    }
    return hasWorkersBuild.get(folder) ? folder : undefined;
  }

  const plugin: Plugin = {
    name: "selvage:export-conditions",
    enforce: "pre",
    applyToEnvironment: isServer,
    resolveId: {
      filter: { id: /^[@#\w][^:!]*$/ },
      handler(source, importer = "", options) {
        const from = isAbsolute(importer) ? dirname(importer) : project.root;
        const folder = packageWithChoice(source, from);
        if (!folder) return undefined;
        const own = this.environment.config.resolve.conditions.map((it) => (it.includes("|") ? project.mode : it));
        const conditions = [...own, options.kind === "require-call" ? "require" : "import"];
        const forNode = resolverFor(conditions);
        const node = forNode.sync(from, source).path;
        const workers = resolverFor([...conditions, ...WORKERS_CONDITIONS]).sync(from, source).path;
        if (!workers || workers === node) return undefined;
        // One answer for a whole entry, whoever asks: the two builds of a package do not mix.
        const key = `${folder} ${source}`;
        if (!decisions.has(key))
          decisions.set(key, !node || needsWorkersBuild(String(manifestOf(folder).name), [node, workers], forNode));
        return decisions.get(key) ? this.resolve(normalizePath(workers), importer, options) : undefined;
      },
    },
  };
  return { plugins: [plugin, withoutSocketEvent] };
}
