import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import MagicString from "magic-string";
import { parseSync } from "rolldown/utils";
import type { Plugin, Rolldown } from "vite";
import { edited, SCRIPT } from "../../bundling/transforms.ts";

type Context = Pick<Rolldown.PluginContext, "resolve">;
type Exports = ReturnType<typeof parseSync>["module"]["staticExports"][number]["entries"];

/** `name` is "*" for the module's namespace. */
interface Source {
  file: string;
  name: string;
}

const fileOf = (id: string): string => id.replace(/\?.*/, "");

function hasNoSideEffects(folder: string): boolean {
  const manifest = join(folder, "package.json");
  const { name, sideEffects = true } = existsSync(manifest) ? JSON.parse(readFileSync(manifest, "utf8")) : {};
  return name || folder.endsWith("node_modules") ? sideEffects !== true : hasNoSideEffects(dirname(folder));
}

/**
 * Points a named import past the index file that only passes it on. Nothing is tree-shaken in development, so an icon
 * set would load thousands of modules, and a server component would run parts of a library that only clients may.
 */
export function skipBarrels(): Plugin {
  const known = new Map<string, Exports | undefined>();

  /** Undefined for a file that must not be skipped. */
  function exportsOf(file: string): Exports | undefined {
    if (!known.has(file)) {
      const isCandidate =
        file.includes("/node_modules/") && /\.m?js$/.test(file) && existsSync(file) && hasNoSideEffects(dirname(file));
      const code = isCandidate ? readFileSync(file, "utf8") : undefined;
      const isPlain = code !== undefined && !/^\s*["']use (client|server)["']/m.test(code);
      known.set(
        file,
        isPlain ? parseSync(file, code).module.staticExports.flatMap(({ entries }) => entries) : undefined,
      );
    }
    return known.get(file);
  }

  async function follow(context: Context, { file, name }: Source, depth = 0): Promise<Source | undefined> {
    const entries = depth < 8 ? (exportsOf(file) ?? []) : [];
    const target = async (request: string): Promise<string> => fileOf((await context.resolve(request, file))?.id ?? "");
    const entry = entries.find(({ exportName }) => (exportName.name ?? exportName.kind.toLowerCase()) === name);
    if (entry && !entry.moduleRequest) return { file, name };
    if (entry?.moduleRequest) {
      const { kind, name: imported } = entry.importName;
      const next = {
        file: await target(entry.moduleRequest.value),
        name: kind === "All" ? "*" : (imported ?? "default"),
      };
      if (!next.file.includes("/node_modules/")) return { file, name };
      return (next.name !== "*" && (await follow(context, next, depth + 1))) || next;
    }
    for (const { importName, moduleRequest } of entries) {
      const found =
        importName.kind === "AllButDefault" &&
        (await follow(context, { file: await target(moduleRequest!.value), name }, depth + 1));
      if (found) return found;
    }
    return undefined;
  }

  return {
    name: "selvage:skip-barrels",
    transform: {
      filter: { id: { include: SCRIPT, exclude: /\/\.selvage\// }, code: /\}\s*from\s*["'][@\w]/ },
      async handler(code, id) {
        const text = new MagicString(code);
        for (const { start, end, moduleRequest, entries } of parseSync(fileOf(id), code, { lang: "jsx" }).module
          .staticImports) {
          if (
            !/^[@\w]/.test(moduleRequest.value) ||
            !entries.every(({ importName }) => importName.name) ||
            entries.length === 0
          )
            continue;
          const file = fileOf((await this.resolve(moduleRequest.value, id))?.id ?? "");
          const sources = await Promise.all(
            entries.map(({ importName }) => follow(this, { file, name: importName.name! })),
          );
          if (sources.some((source) => source === undefined || source.file === file)) continue;
          const imports = sources.map((source, index) => {
            const local = entries[index]!.localName.value;
            return `import ${source!.name === "*" ? `* as ${local}` : `{ ${source!.name} as ${local} }`} from ${JSON.stringify(source!.file)};`;
          });
          text.overwrite(start, end, imports.join(""));
        }
        return edited(text);
      },
    },
  };
}
