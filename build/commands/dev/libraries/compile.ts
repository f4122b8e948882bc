// Vite takes several milliseconds for a module, and a UI library has hundreds. The files of packages and of selvage
// itself never change, so they are compiled here, natively and without source maps. Vite sees only their imports.
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { Script } from "node:vm";
import { moduleRunnerTransform } from "rolldown/experimental";
import { transformSync } from "rolldown/utils";
import { type DevEnvironment, isFileLoadingAllowed, type Plugin } from "vite";
import { lacksModuleSyntax } from "../../../bundling/commonjs.ts";
import { isServer, OWN_SOURCE } from "../../../bundling/transforms.ts";
import { packageFile } from "../../../project/package-files.ts";
import { findRequired } from "./required.ts";

/** A compiled file. Its code calls other modules by their URLs. */
export interface Library {
  file: string;
  /** The code as the plugins left it, from which the names of its exports can be read. */
  source: string;
  code: string;
  isCommonJs: boolean;
  /** Otherwise it is a module of Vite's runner, which can run it again when the app's routes change. */
  isPacked: boolean;
  /** The URL of each module that it names. */
  urls: Record<string, string>;
  /** What it names, in order. */
  imported: string[];
  required: string[];
}

const PACK_TABLE = packageFile("protocol/dev/packs.ts");
export const LIBRARY_FILE = {
  include: [/^[^\0?]*\/node_modules\/[^?]*\.[cm]?js$/, new RegExp(`${OWN_SOURCE.source}[^?]*\\.tsx?$`)],
  exclude: [PACK_TABLE, /\/vite\/dist\/client\//],
};
const LIBRARY_URL = /^(?!\/@id\/)[^?]*\/node_modules\/[^?]*\.([cm]?js|tsx?)$/;
/** Megabytes that no plugin has business with. */
const REACT_BUILD = /\/(react(-dom|-server-dom[\w-]*)?|scheduler)\/cjs\/[\w.-]+\.development\.js$/;
const IMPORT = /^(const \w+ = )await (__vite_ssr_import__\()(".*?")(?:, \{[^}]*\})?\);$/gm;
const IMPORT_CALL = /(__vite_ssr_(?:dynamic_)?import__\()("(?:[^"\\]|\\.)*")(?=[,)])/g;
/** Such as `import.meta.hot`, a computed import, or a mark that a later plugin replaces. */
const NEEDS_VITE =
  /__vite_ssr_import_meta__|__vite_ssr_dynamic_import__\((?!"[^"]*"[,)])|__vite_rsc_raw_import__|\$\$hoist_/;
const META = "__vite_ssr_import_meta__";
const NOTHING = { map: { mappings: "" }, moduleType: "js" } as const;
const quote = JSON.stringify;

/** As Vite would write it. */
export function urlOfFile({ config: { root } }: DevEnvironment, file: string): string {
  return file.startsWith(`${root}/`) ? file.slice(root.length) : `/@fs/${file.replace(/^\//, "")}`;
}

/** Of the module that runs packed files. */
export const tableUrl = (environment: DevEnvironment): string => urlOfFile(environment, PACK_TABLE);

const compiled = new WeakMap<object, Map<string, Library>>();

function librariesOf(environment: object): Map<string, Library> {
  if (!compiled.has(environment)) compiled.set(environment, new Map());
  return compiled.get(environment)!;
}

/** The library at a URL that Vite wrote. Undefined for a module that Vite serves itself. */
export async function libraryAt(environment: DevEnvironment, url: string): Promise<Library | undefined> {
  if (!LIBRARY_URL.test(url) && !OWN_SOURCE.test(url.replace(/^\/@fs/, ""))) return undefined;
  const { id } = await environment.moduleGraph.ensureEntryFromUrl(url);
  const known = librariesOf(environment);
  if (!known.has(id!)) await environment.transformRequest(url);
  return known.get(id!);
}

/** Vite's plugin for server components has its own name for the function that loads a client module. */
function readReact(file: string): string {
  return readFileSync(file, "utf8")
    .replaceAll("process.env.NODE_ENV", '"development"')
    .replaceAll("__webpack_require__.u", "({}).u")
    .replaceAll("__webpack_require__", "__vite_rsc_require__");
}

/** For the browser, Vite does this only later. Without it, the production build of each package would be sent too. */
function withMode(code: string): string {
  if (!code.includes("process.env.NODE_ENV")) return code;
  const define = { "process.env.NODE_ENV": '"development"' };
  const result = transformSync("file.js", code, { define, sourceType: "unambiguous", tsconfig: false });
  return result.errors.length > 0 ? code : result.code;
}

function isFunctionBody(code: string): boolean {
  try {
    return Boolean(new Script(`(function () {"use strict";${code}\n})`));
  } catch {
    return false;
  }
}

async function convert(environment: DevEnvironment, file: string, source: string, isCommonJs: boolean) {
  if (isCommonJs && (REACT_BUILD.test(file) || !/\bimport\b/.test(source)))
    return { code: source, imported: [], later: [] };
  const { code: runnable, dynamicDeps: later, errors } = await moduleRunnerTransform("file.js", source);
  if (errors.length > 0 && !isCommonJs) return undefined;
  const env = { ...environment.config.env, SSR: isServer(environment) };
  const url = env.SSR ? quote(pathToFileURL(file)) : `(location.origin + ${quote(encodeURI(`/@fs/${file}`))})`;
  const code = runnable.replaceAll(`${META}.env`, () => `(${quote(env)})`).replaceAll(`${META}.url`, () => url);
  return { code, imported: [...code.matchAll(IMPORT)].map((match) => JSON.parse(match[3]!) as string), later };
}

export function compileLibraries(): Plugin[] {
  /** Files whose imports Vite is resolving, with those imports in the order of their lines. */
  const pending = new Map<string, [Omit<Library, "urls">, string[]]>();
  const wasCommonJs = new Set<string>();

  async function compile(environment: DevEnvironment, file: string, source: string) {
    const isCommonJs = wasCommonJs.has(file) && (!/^export\b/m.test(source) || lacksModuleSyntax(source));
    const converted = await convert(environment, file, source, isCommonJs);
    if (!converted) return undefined;
    const { imported } = converted;
    const isPacked = !isServer(environment) || !OWN_SOURCE.test(file);
    let code = isPacked ? converted.code.replace(IMPORT, "$1$2$3);") : converted.code;
    if (!isCommonJs) {
      const waits = isPacked && /\bawait\b/.test(code) && !isFunctionBody(code);
      if (waits || NEEDS_VITE.test(code)) return undefined;
    } else if (!isServer(environment) && !REACT_BUILD.test(file) && !isFunctionBody(code)) {
      // It would take its whole pack down, even if it is never required.
      code = `throw new SyntaxError(${quote(`${file} is not JavaScript that a browser can run.`)});`;
    }
    // As in the build, a lazy import that leads nowhere fails only when it runs.
    const resolving = converted.later.map((name) =>
      environment.pluginContainer.resolveId(name, file).catch(() => null),
    );
    const found = await Promise.all(resolving);
    const later = converted.later.filter((_, index) => found[index]);
    const ids = await findRequired(environment, file, code);
    const required = Object.keys(ids);
    pending.set(environment.name + file, [
      { file, source, code, isCommonJs, isPacked, imported, required },
      [...imported, ...later, ...required.map((name) => `require ${name}`)],
    ]);
    const lines = [
      ...imported.map((name) => `import ${quote(name)};`),
      ...[...later, ...Object.values(ids)].map((name) => `import(${quote(name)});`),
    ];
    return { code: lines.join("\n"), ...NOTHING };
  }

  return [
    {
      name: "selvage:dev-compile-libraries",
      enforce: "post",
      load: {
        filter: { id: LIBRARY_FILE },
        handler(file) {
          if (!isFileLoadingAllowed(this.environment.config, file)) return undefined;
          const code = readFileSync(file, "utf8").replace(/^#!/, "//");
          const isScript = /\.c?js$/.test(file) && /\b(require|exports|module)\b/.test(code);
          if (REACT_BUILD.test(file) || (isScript && lacksModuleSyntax(code))) wasCommonJs.add(file);
          return { code: REACT_BUILD.test(file) ? "" : code, map: NOTHING.map };
        },
      },
      transform: {
        filter: { id: LIBRARY_FILE },
        handler(code, file) {
          const environment = this.environment as DevEnvironment;
          const source = isServer(environment) ? code : withMode(code);
          return compile(environment, file, REACT_BUILD.test(file) ? readReact(file) : source);
        },
      },
    },
    {
      name: "selvage:dev-link-libraries",
      transform: {
        // By now Vite has turned each import into a URL.
        order: "post",
        filter: { id: LIBRARY_FILE },
        handler(lines, file) {
          const [library, names] = pending.get(this.environment.name + file) ?? [];
          if (!library || !names) return undefined;
          pending.delete(this.environment.name + file);
          const found = (lines.match(/".*"/g) ?? []).map((url) => JSON.parse(url).replace(/[?&]t=\d+$/, "") as string);
          const urls = Object.fromEntries(names.map((name, index) => [name, found[index]!]));
          const code = library.code.replace(IMPORT_CALL, (all, call, name) => {
            const url = urls[JSON.parse(name)];
            return url ? call + quote(url) : all;
          });
          librariesOf(this.environment).set(file, { ...library, code, urls });
          return { code: "", ...NOTHING };
        },
      },
    },
  ];
}
