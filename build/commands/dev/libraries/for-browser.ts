import { readFileSync } from "node:fs";
import MagicString from "magic-string";
import { parseSync } from "rolldown/utils";
import type { DevEnvironment, Plugin } from "vite";
import { isCommonJs, lex } from "../../../bundling/commonjs.ts";
import { type Library, libraryAt, tableUrl } from "./compile.ts";
import { PACK_PATH, type Packs, packsFor } from "./packs.ts";

/** In a URL, the exports that an importer expects of a CommonJS file. Its text need not show them. */
const NAMES = "?selvage-names=";
const quote = JSON.stringify;

interface Exports {
  names: Set<string>;
  /** Modules outside the packs whose every export is passed on. */
  stars: string[];
}

async function listExports(client: DevEnvironment, library: Library, found: Exports, seen: Set<Library>) {
  const isFirst = seen.size === 0;
  seen.add(library);
  const { source, urls } = library;
  const script = library.isCommonJs ? lex(source) : undefined;
  const entries = library.isCommonJs
    ? []
    : parseSync("file.js", source).module.staticExports.flatMap((it) => it.entries);
  const names = library.isCommonJs
    ? ["default", ...(script?.exports ?? [])]
    : entries.flatMap(({ exportName: { kind, name } }) => (kind === "None" ? [] : (name ?? "default")));
  for (const name of names) if (name !== "__esModule" && (isFirst || name !== "default")) found.names.add(name);
  const passedOn = [
    ...(script?.reexports ?? []).map((name) => urls[`require ${name}`]),
    ...entries.map((it) => (it.importName.kind === "AllButDefault" ? urls[it.moduleRequest!.value] : undefined)),
  ];
  for (const url of passedOn.filter((it) => it !== undefined)) {
    const next = await libraryAt(client, url).catch(() => undefined);
    if (!next) found.stars.push(url);
    else if (!seen.has(next)) await listExports(client, next, found, seen);
  }
  return found;
}

/** The module that stands at a packed file's URL. It holds no state, so one file may have many. */
async function facade(client: DevEnvironment, packs: Packs, url: string, library: Library, wanted: string[]) {
  const needs = await packs.needsOf(url);
  const { names, stars } = await listExports(client, library, { names: new Set(), stars: [] }, new Set());
  const latest = (other: string): string => {
    const time = client.moduleGraph.urlToModuleMap.get(other)?.lastHMRTimestamp;
    return quote(time ? `${other}?t=${time}` : other);
  };
  const all = [...new Set([...names, ...wanted])];
  const valueOf = (name: string) =>
    name === "*" ? "whole" : name === "await" ? "(resolve) => resolve(whole)" : `whole[${quote(name)}]`;
  return [
    `import { namespaceOf, provide } from ${quote(tableUrl(client))};`,
    ...needs.packs.map((pack) => `import ${quote(pack)};`),
    ...needs.others.map((it, at) => `import * as other${at} from ${latest(it)}; provide(${quote(it)}, other${at});`),
    ...stars.map((other) => `export * from ${latest(other)};`),
    `const whole = namespaceOf(${quote(url)});`,
    // A module with a `then` decides what `import()` gives.
    ...all.map(
      (it, at) => `const _${at} = ${valueOf(it)}; export { _${at} as ${quote(it === "await" ? "then" : it)} };`,
    ),
  ].join("\n");
}

/** A browser refuses an import of a name that the module does not declare, so each import asks for its names.
 * It comes after the plugins that compile libraries. */
export function askForNames(): Plugin {
  const known = new Map<string, boolean>();
  return {
    name: "selvage:dev-commonjs-names",
    applyToEnvironment: ({ name }) => name === "client",
    transform: {
      order: "post",
      filter: { code: /\/node_modules\/[^"]*\.c?js"/ },
      handler(code) {
        const { urlToModuleMap } = (this.environment as DevEnvironment).moduleGraph;
        function isScript(url: string): boolean {
          const file = /\/node_modules\/(?!react(-dom)?\/)[^?]*\.c?js$/.test(url) && urlToModuleMap.get(url)?.file;
          if (file && !known.has(file)) known.set(file, isCommonJs(readFileSync(file, "utf8")));
          return Boolean(file && known.get(file));
        }
        const text = new MagicString(code);
        const asked = new Set<number>();
        function ask({ start, end }: { start: number; end: number }, names: string[]): boolean {
          if (names.length === 0 || asked.has(end) || !isScript(code.slice(start + 1, end - 1))) return false;
          asked.add(end);
          return Boolean(text.appendLeft(end - 1, NAMES + encodeURIComponent(names.join())));
        }
        const { staticImports, staticExports, dynamicImports } = parseSync("file.js", code).module;
        const named = (entries: { importName: { name: string | null } }[]) =>
          entries.flatMap((it) => it.importName.name ?? []);
        for (const { start, moduleRequest, entries } of staticImports) {
          const whole = entries.find(({ importName }) => importName.kind === "NamespaceObject")?.localName;
          if (ask(moduleRequest, whole ? ["*"] : named(entries)) && whole)
            text.overwrite(code.indexOf("*", start), whole.end, `{ "*" as ${whole.value} }`);
        }
        for (const { entries } of staticExports) {
          const request = entries[0]?.moduleRequest;
          if (request) ask(request, named(entries));
        }
        for (const { moduleRequest } of dynamicImports) ask(moduleRequest, ["await"]);
        return text.hasChanged() ? { code: text.toString(), map: null } : undefined;
      },
    },
  };
}

/** Answers the browser's requests for packs, and for the files in them. */
export function librariesForBrowser(): Plugin {
  return {
    name: "selvage:dev-packs",
    configureServer({ middlewares, environments: { client } }) {
      const packs = packsFor(client);
      async function codeAt(address: string, isImport: boolean): Promise<string | undefined> {
        const pack = packs.contents.get(address);
        if (pack) return `import { define } from ${quote(tableUrl(client))};\ndefine(${pack}, (url) => import(url));`;
        const [url = "", wanted] = address
          .replace(/\?(t=\d+|import)$/, "")
          .split(NAMES)
          .map(decodeURIComponent);
        const library = await libraryAt(client, url);
        // Such as the script of a worker, whose URL the app hands to a library.
        if (library && !isImport && library.imported.length === 0) return readFileSync(library.file, "utf8");
        return library && facade(client, packs, url, library, wanted?.split(",") ?? []);
      }
      middlewares.use(async ({ url = "/", headers }, response, next) => {
        const isImport = (headers["sec-fetch-mode"] ?? "cors") === "cors" && headers["sec-fetch-dest"] !== "empty";
        const code = await codeAt(url, isImport).catch((error: Error) =>
          error instanceof URIError ? undefined : error,
        );
        if (typeof code !== "string") return next(code);
        const caching = url.startsWith(PACK_PATH) ? "max-age=31536000, immutable" : "no-store";
        response.writeHead(200, { "content-type": "text/javascript", "cache-control": caching }).end(code);
      });
    },
  };
}
