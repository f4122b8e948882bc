import { existsSync, readFileSync } from "node:fs";
import { relative } from "node:path";
import { type ESTree, Visitor } from "rolldown/utils";
import type { Plugin, Rolldown } from "vite";
import type { BuildContext } from "../../bundling/context.ts";
import { fileOfId, settingsFor } from "../../bundling/transforms.ts";
import { BuildError } from "../../messages/build-error.ts";
import { owningPackage } from "../../project/dependencies/packages.ts";
import { nameOf, SourceFile } from "../../project/source-file.ts";

type Bundler = Pick<Rolldown.PluginContext, "getModuleInfo" | "resolve">;

/** A message for each module that uses `name` of `exporter`, directly or through modules that pass it on. */
async function findUses(
  bundler: Bundler,
  root: string,
  exporter: string,
  name: string,
  seen = new Set<string>(),
): Promise<[string, string][]> {
  const uses: [importer: string, message: string][] = [];
  for (const importer of seen.has(`${name} ${exporter}`) ? [] : (bundler.getModuleInfo(exporter)?.importers ?? [])) {
    seen.add(`${name} ${exporter}`);
    const code = bundler.getModuleInfo(importer)?.code ?? "";
    const file =
      name === "default" || code.includes(name) || code.includes("*")
        ? SourceFile.attempt(root, importer, code)
        : undefined;
    for (const node of file?.program.body ?? []) {
      if (!("source" in node) || !node.source || (await bundler.resolve(node.source.value, importer))?.id !== exporter)
        continue;
      const passOn = async (as: string) => uses.push(...(await findUses(bundler, root, importer, as, seen)));
      if (node.type === "ExportAllDeclaration" && !node.exported) await passOn(name);
      for (const it of "specifiers" in node ? node.specifiers : []) {
        if (it.type === "ExportSpecifier") {
          if (nameOf(it.local) === name) await passOn(nameOf(it.exported)!);
        } else if (
          name ===
          (it.type === "ImportSpecifier" ? nameOf(it.imported) : it.type === "ImportDefaultSpecifier" && "default")
        ) {
          const { isRead, exportedAs } = usesOf(file!, it.local);
          for (const as of exportedAs) await passOn(as);
          if (isRead)
            uses.push([
              importer,
              `${placeIn(root, importer, it.local.name)}: "${name}" is not exported by "${node.source.value}". Correct the name, or remove its uses.`,
            ]);
        }
      }
    }
  }
  return uses;
}

function usesOf(file: SourceFile, declared: ESTree.BindingIdentifier): { isRead: boolean; exportedAs: string[] } {
  const result = { isRead: false, exportedAs: [] as string[] };
  const notRead = new Set<number>([declared.start]);
  new Visitor({
    ImportSpecifier: ({ imported }) => void notRead.add(imported.start),
    MemberExpression: ({ property, computed }) => void (computed || notRead.add(property.start)),
    Property: ({ key, computed, shorthand }) => void (computed || shorthand || notRead.add(key.start)),
    ExportSpecifier({ local, exported }) {
      notRead.add(local.start).add(exported.start);
      if (nameOf(local) === declared.name) result.exportedAs.push(nameOf(exported)!);
    },
    Identifier(node) {
      result.isRead ||=
        node.name === declared.name &&
        !notRead.has(node.start) &&
        file.bindings.find(node) === file.bindings.find(declared);
    },
  }).visit(file.program);
  return result;
}

function placeIn(root: string, id: string, name: string): string {
  const path = fileOfId(id);
  const line = existsSync(path)
    ? readFileSync(path, "utf8")
        .split("\n")
        .findIndex((text) => text.includes(name))
    : -1;
  return relative(root, path) + (line < 0 ? "" : `:${line + 1}`);
}

/** As in Next.js, importing a name that does not exist is a fault only if it is used. It may be a type, or a leftover. */
export function missingExports({ project, warn }: BuildContext): Plugin {
  const missing: [exporter: string, name: string][] = [];
  return {
    name: "selvage:missing-exports",
    apply: "build",
    config: () => ({ build: { rolldownOptions: { shimMissingExports: true, checks: { shimmedExport: true } } } }),
    onLog(_level, { code, exporter, binding }) {
      if (code !== "SHIMMED_EXPORT") return undefined;
      missing.push([exporter!, binding!]);
      return false;
    },
    // Only now has the bundler said what it could not find.
    async closeBundle() {
      const uses = await Promise.all(
        missing.splice(0).map(([exporter, name]) => findUses(this, project.root, exporter, name)),
      );
      const { externals } = settingsFor(project, this.environment);
      const faults = uses.flat().flatMap(([importer, message]) => {
        if (!externals.includes(owningPackage(importer)?.name ?? "")) return message;
        return (warn(message), []);
      });
      if (faults.length > 0) throw new BuildError([...new Set(faults)].join("\n\n"));
    },
  };
}
