import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, posix, resolve } from "node:path";
import MagicString from "magic-string";
import { normalizePath, type Plugin } from "vite";
import { fingerprint } from "../../../protocol/fingerprint.ts";
import { lacksModuleSyntax, prologueLength } from "../../bundling/commonjs.ts";
import { edited, isScan, isServer, SCRIPT } from "../../bundling/transforms.ts";
import { EMBEDDED_WASM } from "../../bundling/wasm.ts";
import { packageFile } from "../../project/package-files.ts";

const MARK = "selvage-binary:";
const EMBEDDED = "selvage-embedded:";
const BYTES_QUERY = "?selvage-bytes";
const FETCH_BESIDE = /\bfetch\(\s*new URL\(\s*(["'`])(\.[^"'`$]*)\1\s*,\s*import\.meta\.url\s*,?\s*\)\s*,?\s*\)/g;

function registration(id: string, inline?: Map<string, Buffer>): string {
  const [, key, wasm = ""] = /^\0[^:]+:([^:]+):(.*)$/.exec(id)!;
  const helper = JSON.stringify(packageFile("worker/node/precompiled-wasm.ts"));
  const bytes = inline?.get(wasm.slice(MARK.length));
  const load = bytes
    ? `const wasm = __selvageCompileWasm("${bytes.toString("base64")}");`
    : `import wasm from "${wasm}";`;
  return `${load}\nimport { precompiled } from ${helper};\nprecompiled("${key}", wasm);`;
}

/** workerd compiles no Wasm from bytes and has no `file:` URLs, so such files become modules of the Worker. */
export function binaryModules(): Plugin {
  const files = new Map<string, Buffer>();
  const used = new Set<string>();

  function add(bytes: Buffer, extension: string): string {
    const name = `${createHash("sha256").update(bytes).digest("hex").slice(0, 16)}.${extension}`;
    files.set(name, bytes);
    return MARK + name;
  }

  /** Packages carry Wasm as text, and compile it when they run. It is compiled with the Worker, and found by its bytes. */
  function registerEmbedded(code: string, text: MagicString): void {
    for (const [, base64 = ""] of code.matchAll(EMBEDDED_WASM)) {
      const bytes = Buffer.from(base64, "base64");
      if (!Reflect.get(globalThis, "WebAssembly").validate(bytes)) continue;
      const id = JSON.stringify(`${EMBEDDED}${fingerprint(bytes)}:${add(bytes, "wasm")}`);
      if (lacksModuleSyntax(code)) text.appendLeft(prologueLength(code), `;require(${id});`);
      else text.append(`\nimport ${id};`);
    }
  }

  return {
    name: "selvage:binary-modules",
    enforce: "pre",
    applyToEnvironment: isServer,
    resolveId: {
      filter: { id: /\.wasm(\?module)?$|\?selvage-bytes$/ },
      async handler(source, importer) {
        if (source.startsWith(MARK)) return { id: source, external: true };
        if (source.startsWith(EMBEDDED)) return `\0${source}`;
        const isWasm = !source.endsWith(BYTES_QUERY);
        // The development server has its own way to load Wasm.
        if (this.environment.mode !== "build" && isWasm) return undefined;
        const found = await this.resolve(source.replace(/\?.*/, ""), importer);
        if (!found) return undefined;
        if (this.environment.mode !== "build") return `\0${found.id}${BYTES_QUERY}`;
        return { id: add(readFileSync(found.id), isWasm ? "wasm" : "bin"), external: true, moduleSideEffects: false };
      },
    },
    load: {
      filter: { id: /\?selvage-bytes$|\.wasm$/ },
      handler(id) {
        if (id.startsWith(`\0${EMBEDDED}`))
          return { code: registration(id, this.environment.mode === "dev" ? files : undefined), moduleType: "js" };
        // A package's `exports` can lead to a Wasm file from a name that does not look like one.
        if (id.endsWith(".wasm") && this.environment.mode !== "build") return undefined;
        if (id.endsWith(".wasm"))
          return { code: `export { default } from ${JSON.stringify(`${id}?module`)};`, moduleType: "js" };
        const base64 = readFileSync(id.slice(1, -BYTES_QUERY.length), "base64");
        return { code: `export default new Uint8Array(Buffer.from("${base64}", "base64")).buffer;`, moduleType: "js" };
      },
    },
    transform: {
      filter: { id: SCRIPT, code: [/fetch\(\s*new URL\(/, "AGFzbQ"] },
      handler(code, id) {
        const text = new MagicString(code);
        for (const { 0: call, 2: path = "", index } of code.matchAll(FETCH_BESIDE)) {
          const file = normalizePath(resolve(dirname(id), path));
          if (!existsSync(file)) continue;
          text.overwrite(index, index + call.length, `__fetchBundled(__bytes${index})`);
          text.append(`\nimport __bytes${index} from ${JSON.stringify(file + BYTES_QUERY)};`);
        }
        const helper = JSON.stringify(packageFile("worker/node/bundled-file.ts"));
        if (text.hasChanged()) text.append(`\nimport { fetchBundled as __fetchBundled } from ${helper};`);
        if (!isScan(this.environment)) registerEmbedded(code, text);
        return edited(text);
      },
    },
    renderChunk(code, chunk) {
      if (!code.includes(MARK)) return undefined;
      const folder = `./${posix.relative(posix.dirname(chunk.fileName), "binary")}/`.replace(/^\.\/(?=\.\.)/, "");
      const text = new MagicString(code).replaceAll(new RegExp(`${MARK}([\\w.]+)`, "g"), (_, name: string) => {
        used.add(name);
        return folder + name;
      });
      return edited(text);
    },
    writeBundle({ dir = "" }) {
      if (used.size > 0) mkdirSync(join(dir, "binary"), { recursive: true });
      for (const name of used) writeFileSync(join(dir, "binary", name), files.get(name) ?? "");
      used.clear();
    },
    buildStart: () => used.clear(),
  };
}
