// Whether a package's build for Node cannot run here, judged by what its files use and those of its Workers build do not.
import { readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname } from "node:path";
import type { ResolverFactory } from "rolldown/experimental";
import { SCRIPT } from "../../bundling/transforms.ts";
import { EMBEDDED_WASM } from "../../bundling/wasm.ts";

/** Where the files do not tell. */
const KNOWN: Record<string, "node" | "workers" | undefined> = {
  // Its build for Workers checks no webhook with `constructEvent`. What the other wants of Node's disk is optional.
  stripe: "node",
  // React's own builds are chosen elsewhere.
  "react-dom": "node",
};
const MAX_FILES = 400;

const BLOCK_COMMENT = /^\s*\/\*[^]*?\*\//gm;
const IMPORTS = /(?:\bfrom|\bimport\s*\(?|\brequire\s*\()\s*["']([^"'\n]+)["']/g;
const NOT_ON_WORKERS =
  /^(node:)?(child_process|cluster|worker_threads|vm|dgram|http2|net|tls|sqlite)$|\.node$|^(bindings|node-gyp-build|sharp|ws|undici)$/;
const READS_ITS_FILES = /\b(readFile|createReadStream)(Sync)?\s*\(/;
const COMPILES_CODE = /\bnew Function\s*\(|[^.\w]eval\s*\(/;
const COMPILES_WASM = /\bWebAssembly\.(instantiate|compile|Module)/;

interface Build {
  code: string;
  imports: string[];
}

/** The files of the package itself that `entry` reaches, and those of the other packages that `follows` picks. */
function readBuild(entry: string, resolver: ResolverFactory, follows: (source: string) => boolean): Build {
  const [files, texts, imports] = [new Set([entry]), [] as string[], [entry]];
  for (const file of files) {
    if (!SCRIPT.test(file) || texts.length === MAX_FILES) continue;
    texts.push(readFileSync(file, "utf8").replace(BLOCK_COMMENT, ""));
    for (const [, source = ""] of texts.at(-1)!.matchAll(IMPORTS)) {
      imports.push(source);
      const path =
        (/^[.#]/.test(source) || (!isBuiltin(source) && follows(source))) && resolver.sync(dirname(file), source).path;
      if (path) files.add(path);
    }
  }
  return { code: texts.join("\n"), imports };
}

export function needsWorkersBuild(
  name: string,
  [nodeEntry, workersEntry]: [string, string],
  resolver: ResolverFactory,
): boolean {
  if (KNOWN[name]) return KNOWN[name] === "workers";
  const workers = readBuild(workersEntry, resolver, () => false);
  const node = readBuild(nodeEntry, resolver, (source) => !workers.imports.includes(source));
  const importsOnly = (one: Build, other: Build, pattern: RegExp) =>
    one.imports.some((source) => pattern.test(source) && !other.imports.includes(source));
  const onlyInNode = (pattern: RegExp) => pattern.test(node.code) && !pattern.test(workers.code);
  const hasOwnWasm = importsOnly(workers, node, /\.wasm(\?module)?$/) || onlyInNode(COMPILES_WASM);
  return (
    importsOnly(workers, node, /^cloudflare:/) ||
    importsOnly(node, workers, NOT_ON_WORKERS) ||
    [READS_ITS_FILES, COMPILES_CODE].some(onlyInNode) ||
    // Wasm that a script carries as text is compiled with the Worker.
    (hasOwnWasm && node.code.search(EMBEDDED_WASM) < 0)
  );
}
