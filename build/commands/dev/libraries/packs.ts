import { createHash } from "node:crypto";
import type { DevEnvironment } from "vite";
import { PARAMETERS } from "../../../../protocol/dev/packs.ts";
import { isServer } from "../../../bundling/transforms.ts";
import { type Library, libraryAt } from "./compile.ts";

export const PACK_PATH = "/@selvage/pack/";
const quote = JSON.stringify;

/** What must be loaded before a packed file can run. */
export interface Needs {
  packs: string[];
  /** Modules that are in no pack, in the order of their imports. */
  others: string[];
}

export interface Packs {
  needsOf(url: string): Promise<Needs>;
  /** The list of files that a pack defines, as code. */
  contents: Map<string, string>;
}

function describe(environment: DevEnvironment, url: string, library: Library | Error): string {
  if (library instanceof Error)
    return `[${quote(url)}, true, {}, () => { throw new Error(${quote(library.message)}); }]`;
  const { file, code, isCommonJs, required, urls } = library;
  const head = isCommonJs ? `(${PARAMETERS}) {` : `(${PARAMETERS.slice(0, -2)}) {"use strict";`;
  // The inner function lets a file declare its own `require`.
  const body = `(function ${head}(function () {${code}\n}).call(this)})`;
  // On the server, each file has its own name in stacks.
  const compile = isServer(environment) ? `__selvageEvaluate(${quote(body)}, ${quote(file)})` : body;
  const links = Object.fromEntries(required.map((name) => [name, urls[`require ${name}`]]));
  return `[${quote(url)}, ${isCommonJs}, ${quote(links)}, () => ${compile}]`;
}

/** Puts each file into one pack: that of the first import which reaches it. */
export function packsFor(environment: DevEnvironment): Packs {
  const contents = new Map<string, string>();
  const packOf = new Map<string, string>();
  const read = (url: string) => libraryAt(environment, url).catch((error: Error) => error);

  async function reach(start: string): Promise<Map<string, Library | Error | undefined>> {
    const reached = new Map<string, Library | Error | undefined>();
    async function visit(url: string): Promise<void> {
      if (reached.has(url)) return;
      reached.set(url, undefined);
      const library = await read(url);
      if (library instanceof Error || library?.isPacked) reached.set(url, library);
      if (library instanceof Error || !library?.isPacked) return;
      await Promise.all(linksOf(library).map(([next]) => visit(next)));
    }
    await visit(start);
    return reached;
  }

  async function needsOf(start: string): Promise<Needs> {
    const reached = await reach(start);
    const others = new Set<string>();
    const seen = new Set<string>();
    (function walk(url: string, isOptional: boolean): void {
      const library = reached.get(url);
      if (library instanceof Error && !isOptional) throw library;
      if (seen.has(url)) return;
      seen.add(url);
      if (!library) others.add(url);
      else if (!(library instanceof Error))
        for (const [next, isRequired] of linksOf(library)) walk(next, isOptional || isRequired);
    })(start, false);

    const packed = [...reached].filter((pair): pair is [string, Library | Error] => pair[1] !== undefined);
    const fresh = packed.filter(([url]) => !packOf.has(url));
    if (fresh.length > 0) {
      const list = `[${fresh.map(([url, library]) => describe(environment, url, library)).join(",\n")}]`;
      const name = `${PACK_PATH}${createHash("sha1").update(list).digest("hex").slice(0, 16)}.js`;
      contents.set(name, list);
      for (const [url] of fresh) packOf.set(url, name);
    }
    return { packs: [...new Set(packed.map(([url]) => packOf.get(url)!))], others: [...others] };
  }
  return { needsOf, contents };
}

function linksOf({ imported, required, urls }: Library): [url: string, isRequired: boolean][] {
  return [
    ...imported.map((name): [string, boolean] => [urls[name]!, false]),
    ...required.map((name): [string, boolean] => [urls[`require ${name}`]!, true]),
  ];
}
