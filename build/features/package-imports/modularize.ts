import MagicString from "magic-string";
import type { Plugin } from "vite";
import { compiledSource, edited } from "../../bundling/transforms.ts";
import type { AppConfig, Project } from "../../project/project.ts";
import { nameOf, SourceFile } from "../../project/source-file.ts";

type Rule = AppConfig["modularizeImports"][string];

const words = (name: string): string[] => name.match(/[A-Z]+(?![a-z])\d*|[A-Z]?[a-z]+\d*|\d+/g) ?? [];
const HELPERS: Record<string, ((text: string) => string) | undefined> = {
  lowerCase: (text) => text.toLowerCase(),
  upperCase: (text) => text.toUpperCase(),
  kebabCase: (text) => words(text).join("-").toLowerCase(),
  camelCase: (text) =>
    words(text)
      .map((word, at) => (at > 0 ? word[0]!.toUpperCase() : word[0]!.toLowerCase()) + word.slice(1).toLowerCase())
      .join(""),
};

const wholly = (pattern: string): RegExp => new RegExp(`^(?:${pattern})$`);

/** The path that a rule gives for one member. Undefined if it has none for it. */
export function pathOfMember({ transform }: Rule, matches: string[], member: string): string | undefined {
  const choices = typeof transform === "string" ? [[".*", transform] as const] : Object.entries(transform);
  const [pattern = "", template] = choices.find(([it]) => wholly(it).test(member)) ?? [];
  const lists: Record<string, string[]> = { matches, memberMatches: wholly(pattern).exec(member) ?? [] };
  return template
    ?.replace(/\{\{\s*(?:(\w+)\s+)?(\w+)(?:\.\[?(\d+)\]?)?\s*\}\}/g, (_, helper = "", name: string, index) => {
      const value = name === "member" ? member : (lists[name]?.[index] ?? "");
      return HELPERS[helper]?.(value) ?? value;
    })
    .replace(/\/{2,}/g, "/");
}

/** `modularizeImports`: each named import of a package becomes an import of a file of its own. */
export function modularizeImports(project: Project): Plugin | undefined {
  const rules = Object.entries(project.config.modularizeImports).map(([pattern, rule]) => ({ pattern, rule }));
  if (rules.length === 0) return undefined;
  return {
    name: "selvage:modularize-imports",
    // By now the imports of types are gone.
    transform: {
      filter: { id: compiledSource(project), code: rules.map(({ pattern }) => new RegExp(`["'](?:${pattern})["']`)) },
      handler(code, id) {
        const [file, text] = [new SourceFile(project.root, id, code), new MagicString(code)];
        for (const node of file.program.body) {
          if ((node.type !== "ImportDeclaration" && node.type !== "ExportNamedDeclaration") || !node.source) continue;
          const source = node.source.value;
          const { pattern, rule } = rules.find((it) => wholly(it.pattern).test(source)) ?? {};
          if (!pattern || !rule) continue;
          const lines = node.specifiers.map((it) => {
            if (it.type !== "ImportSpecifier" && it.type !== "ExportSpecifier") {
              if (rule.preventFullImport)
                throw file.error(
                  node,
                  `\`modularizeImports\` forbids importing all of "${source}". Import its members by name.`,
                );
              return `import ${code.slice(it.start, it.end)} from ${JSON.stringify(source)};`;
            }
            const [keyword, member, name] =
              it.type === "ImportSpecifier" ? ["import", it.imported, it.local] : ["export", it.local, it.exported];
            const path = pathOfMember(rule, wholly(pattern).exec(source)!, nameOf(member)!);
            const taken = rule.skipDefaultConversion || !path ? nameOf(member) : "default";
            return `${keyword} { ${taken} as ${nameOf(name)} } from ${JSON.stringify(path ?? source)};`;
          });
          if (lines.length > 0) text.overwrite(node.start, node.end, lines.join(""));
        }
        return edited(text);
      },
    },
  };
}
