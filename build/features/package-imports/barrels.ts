import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import MagicString from "magic-string";
import { parseSync } from "rolldown/utils";
import { isCSSRequest, type Plugin, type Rolldown } from "vite";
import { edited, fileOfId, FOREIGN_SCRIPT, PACKAGES } from "../../bundling/transforms.ts";
import { escapeRegExp, filesOfPackages, packageOf } from "../../project/dependencies/packages.ts";
import type { Project } from "../../project/project.ts";

type Context = Pick<Rolldown.PluginContext, "resolve">;
type Exports = ReturnType<typeof parseSync>["module"]["staticExports"][number]["entries"];

/** `name` is "*" for the module's namespace. */
interface Source {
  file: string;
  name: string;
}

function hasNoSideEffects(folder: string): boolean {
  const manifest = join(folder, "package.json");
  const { name, sideEffects = true } = existsSync(manifest) ? JSON.parse(readFileSync(manifest, "utf8")) : {};
  return name || folder.endsWith("node_modules") ? sideEffects !== true : hasNoSideEffects(dirname(folder));
}

/** Next.js treats these so without being told. */
const USUAL = `lucide-react date-fns lodash-es ramda antd react-bootstrap ahooks @ant-design/icons @headlessui/react
  @heroicons/react @visx/visx @tremor/react rxjs @mui/material @mui/icons-material recharts react-use @material-ui/core
  @material-ui/icons @tabler/icons-react react-icons effect`.split(/\s+/);

/**
 * Points a named import past the index file that only passes it on, so that a server component does not run the parts
 * of a library that only clients may. In development that goes for every package which is free of side effects, because
 * nothing is tree-shaken there and an icon set would load thousands of modules.
 */
export function skipBarrels({ config, mode }: Project): Plugin {
  const listed = [...USUAL, ...config.optimizePackageImports.map(packageOf)];
  const inListed = filesOfPackages(listed);
  const sources = mode === "development" ? "[@\\w]" : `(${listed.map(escapeRegExp).join("|")})["'/]`;
  const known = new Map<string, Exports | undefined>();
  /** Each edit of a file asks again for all that it imports. */
  const followed = new Map<string, Promise<Source | undefined>>();

  function readBarrel(file: string): Exports | undefined {
    if (!PACKAGES.test(file) || !/\.m?js$/.test(file) || !existsSync(file)) return undefined;
    const isPure = hasNoSideEffects(dirname(file));
    if (!isPure && !inListed.test(file)) return undefined;
    const code = readFileSync(file, "utf8");
    if (/^\s*["']use (client|server)["']/m.test(code)) return undefined;
    const { module } = parseSync(file, code);
    const setsUp = module.staticImports.some(
      ({ entries, moduleRequest }) => entries.length === 0 && (!isPure || isCSSRequest(moduleRequest.value)),
    );
    return setsUp ? undefined : module.staticExports.flatMap(({ entries }) => entries);
  }

  /** Undefined for a file that must not be skipped. */
  function exportsOf(file: string): Exports | undefined {
    if (!known.has(file)) known.set(file, readBarrel(file));
    return known.get(file);
  }

  async function follow(context: Context, { file, name }: Source, depth = 0): Promise<Source | undefined> {
    const entries = depth < 8 ? (exportsOf(file) ?? []) : [];
    const target = async (request: string): Promise<string> =>
      fileOfId((await context.resolve(request, file))?.id ?? "");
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
      filter: { id: FOREIGN_SCRIPT, code: new RegExp(`\\}\\s*from\\s*["']${sources}`) },
      async handler(code, id) {
        const text = new MagicString(code);
        for (const { start, end, moduleRequest, entries } of parseSync(fileOfId(id), code, { lang: "jsx" }).module
          .staticImports) {
          if (
            !new RegExp(`^${sources}`).test(`${moduleRequest.value}"`) ||
            !entries.every(({ importName }) => importName.name) ||
            entries.length === 0
          )
            continue;
          const file = fileOfId((await this.resolve(moduleRequest.value, id))?.id ?? "");
          const targets = await Promise.all(
            entries.map(({ importName: { name } }) => {
              const key = `${this.environment.name} ${file} ${name}`;
              if (!followed.has(key)) followed.set(key, follow(this, { file, name: name! }));
              return followed.get(key);
            }),
          );
          if (targets.some((source) => source === undefined || source.file === file)) continue;
          const imports = targets.map((source, index) => {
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
