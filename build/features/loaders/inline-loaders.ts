// An import can name its own loaders: as `with { turbopackLoader }`, or as webpack's `!loader!./file`.
import MagicString from "magic-string";
import type { ESTree } from "rolldown/utils";
import type { Plugin } from "vite";
import { APP_SOURCE, edited } from "../../bundling/transforms.ts";
import type { Treatment } from "../../project/modules/module-settings.ts";
import { typeOfName } from "../../project/modules/turbopack-options.ts";
import { simplify } from "../../project/modules/webpack-rules.ts";
import { nameOf, SourceFile } from "../../project/source-file.ts";

export const INLINE_QUERY = /[?&]selvage-loaders=([\w-]+)/;

function withTreatment(source: string, treatment: Treatment): string {
  const encoded = Buffer.from(JSON.stringify(treatment)).toString("base64url");
  return `${source}${source.includes("?") ? "&" : "?"}selvage-loaders=${encoded}`;
}

export function inlineTreatment(query: string): Treatment | undefined {
  const encoded = INLINE_QUERY.exec(query)?.[1];
  return encoded ? JSON.parse(Buffer.from(encoded, "base64url").toString()) : undefined;
}

function treatmentInAttributes({ attributes }: ESTree.ImportDeclaration): Treatment | undefined {
  const values = Object.fromEntries(attributes.map(({ key, value }) => [nameOf(key), value.value]));
  const { turbopackLoader: loader, turbopackLoaderOptions: options = "{}", turbopackAs = "" } = values;
  const type = values.turbopackModuleType ?? (/^(bytes|text)$/.test(values.type) ? values.type : undefined);
  if (!loader && !type) return undefined;
  return { loaders: loader ? [{ loader, options: JSON.parse(options) }] : [], type: type ?? typeOfName(turbopackAs) };
}

export function inlineLoaders(root: string): Plugin {
  return {
    name: "selvage:inline-loaders",
    enforce: "pre",
    resolveId: {
      filter: { id: /^[^\0/].*loader[^!]*!/ },
      handler(source, importer, options) {
        const loaders = source.replace(/^-?!+/, "").split("!");
        const file = loaders.pop()!;
        const treatment = simplify(loaders, undefined);
        return this.resolve(treatment ? withTreatment(file, treatment) : file, importer, options);
      },
    },
    transform: {
      filter: { id: APP_SOURCE, code: /\bwith\s*\{\s*["']?(turbopack|type\W+(bytes|text))/ },
      handler(code, id) {
        const text = new MagicString(code);
        for (const node of new SourceFile(root, id, code).program.body) {
          const treatment = node.type === "ImportDeclaration" && treatmentInAttributes(node);
          if (treatment)
            text.overwrite(
              node.source.start,
              node.end,
              `${JSON.stringify(withTreatment(node.source.value, treatment))};`,
            );
        }
        return edited(text);
      },
    },
  };
}
