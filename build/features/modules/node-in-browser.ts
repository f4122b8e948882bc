import { existsSync } from "node:fs";
import { builtinModules } from "node:module";
import { join, relative } from "node:path";
import { transformSync } from "rolldown/utils";
import type { Plugin } from "vite";
import type { BuildContext } from "../../bundling/context.ts";
import { PACKAGES } from "../../bundling/transforms.ts";
import { applyAliases } from "../../project/modules/module-settings.ts";
import { packageFile } from "../../project/package-files.ts";
import { readText } from "../../project/read-text.ts";

/** The packages that stand for Node's modules in a browser. Selvage brings the first eight, and an app may add others. */
const STAND_INS: Record<string, string | undefined> = {
  buffer: "buffer",
  events: "events",
  path: "path-browserify",
  process: "process",
  querystring: "querystring-es3",
  stream: "stream-browserify",
  url: "url",
  util: "util",
  assert: "assert",
  crypto: "crypto-browserify",
  http: "stream-http",
  https: "https-browserify",
  os: "os-browserify",
  zlib: "browserify-zlib",
};
// Not `process` itself, so that code which asks for its type still takes the browser's path.
const PROCESS_MEMBERS = ["nextTick", "cwd", "version", "versions", "platform", "argv", "on", "stdout", "stderr"];
const NODE_GLOBALS: Record<string, [module: string, name: string]> = {
  Buffer: ["buffer", "Buffer"],
  ...Object.fromEntries(PROCESS_MEMBERS.map((name) => [`process.${name}`, ["process", name]])),
};
const EMPTY = "\0selvage:empty:";
const NAMED_EMPTY = "\0selvage:named-empty:";

/** Nothing is tree-shaken in development, so a file must load even though its server half imports such a module. */
function namedEmpty(name: string): string {
  const names = Object.keys(process.getBuiltinModule(`node:${name}`) ?? {}).map((key) => `none as "${key}"`);
  return `const none = undefined;\nexport { ${names} };\nexport default {};`;
}

/** A package's `browser` field may replace the module, or say that it is not needed. */
function hasOwnStandIn(source: string, importer: string): boolean {
  const folder = /^.*\/node_modules\/(@[^/]+\/)?[^/]+\//.exec(importer)?.[0];
  if (!folder || !existsSync(`${folder}package.json`)) return false;
  return JSON.parse(readText(`${folder}package.json`)).browser?.[source] !== undefined;
}

/** As Next.js does, gives browser code the common modules of Node. */
export function nodeModulesInBrowser({ project, warn }: BuildContext): Plugin {
  const { root, mode } = project;
  return {
    name: "selvage:node-in-browser",
    enforce: "pre",
    applyToEnvironment: ({ name }) => name === "client",
    resolveId: {
      filter: { id: new RegExp(`^(node:)?(${builtinModules.join("|")})$`) },
      async handler(source, importer = "") {
        if (hasOwnStandIn(source, importer)) return undefined;
        const name = source.replace(/^node:/, "");
        const [fallback = STAND_INS[name]] = applyAliases(project.modules.client.fallbacks, name, importer);
        for (const from of fallback ? [join(root, "package.json"), packageFile("package.json")] : []) {
          // With the slash it names the package, and not Node's module.
          const found = await this.resolve(fallback === name ? `${name}/` : String(fallback), from).catch(() => null);
          if (found) return { id: found.id, moduleSideEffects: false };
        }
        if (mode === "development") return NAMED_EMPTY + name;
        if (fallback === false || PACKAGES.test(importer)) return { id: EMPTY, moduleSideEffects: false };
        return { id: EMPTY + encodeURIComponent(`${name} ${relative(root, importer)} `), moduleSideEffects: false };
      },
    },
    load: {
      filter: { id: new RegExp(`^(${EMPTY}|${NAMED_EMPTY})`) },
      handler: (id) => (id.startsWith(EMPTY) ? "module.exports = {};" : namedEmpty(id.slice(NAMED_EMPTY.length))),
    },
    // Only now is it known whether the code that uses the module goes to the browser.
    renderChunk(_code, { modules }) {
      for (const [id, { renderedLength }] of Object.entries(modules)) {
        if (!id.startsWith(EMPTY) || id === EMPTY || renderedLength === 0) continue;
        const [name = "", ...file] = decodeURIComponent(id.slice(EMPTY.length)).trim().split(" ");
        const remedy = STAND_INS[name] ? `Install ${STAND_INS[name]}, or move` : "Move";
        warn(`${file.join(" ")}: browsers have no "${name}" module. ${remedy} the code that uses it to the server.`);
      }
    },
  };
}

export const nodeGlobalsInBrowser: Plugin = {
  name: "selvage:node-globals",
  config: () => ({ environments: { client: { build: { rolldownOptions: { transform: { inject: NODE_GLOBALS } } } } } }),
  // The development server has no such option.
  applyToEnvironment: ({ name, config }) => name === "client" && config.command === "serve",
  transform: {
    filter: {
      // Vite's own client names `process`, and needs no stand-in.
      id: { include: /\.[cm]?[jt]sx?$/, exclude: /\/vite\/dist\/client\// },
      code: Object.keys(NODE_GLOBALS),
    },
    handler: (code) =>
      transformSync("module.js", code, { inject: NODE_GLOBALS, sourcemap: true, sourceType: "unambiguous" }),
  },
};
