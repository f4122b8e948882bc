import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import MagicString from "magic-string";
import { normalizePath, type Plugin } from "vite";
import type { AppDescription } from "../../../protocol/description.ts";
import type { BuildContext, Feature } from "../../bundling/context.ts";
import { publishFile } from "../../bundling/hashed-files.ts";
import { edited, SCRIPT } from "../../bundling/transforms.ts";
import { checked } from "../../project/config/schema.ts";
import { SourceFile } from "../../project/source-file.ts";
import { findFontCalls, type FontCall, fontImports } from "./calls.ts";
import { createDownload } from "./download.ts";
import { fileNameOf, type Font, hashOf, renderFont } from "./face.ts";
import { describeGoogleFont, downloadFaces, genericFamily } from "./google.ts";
import { localFont } from "./local.ts";
import { googleOptions, localOptions } from "./options.ts";

interface PreparedFont {
  stylesheet: string;
  value: object;
  preloads: string[];
}

/** Replaces each call of a `next/font` loader with its result, and its import with the font's stylesheet. */
export function fonts(context: BuildContext): Feature {
  const {
    project: { root },
    imports: graph,
    isTrial,
    warn,
  } = context;
  const folder = normalizePath(join(root, "node_modules/.cache/selvage/fonts"));
  const download = createDownload(folder);
  const prepared = new Map<string, Promise<PreparedFont>>();
  const familyOwners = new Map<string, string>();
  const preloadsByModule = new Map<string, string[]>();

  async function load({ source, name, node, options }: FontCall, file: SourceFile, id: string): Promise<Font> {
    const fail = (message: string) => file.error(node, message);
    if (source === "local") {
      // Two files may each call their font `font`.
      if (!familyOwners.has(name)) familyOwners.set(name, id);
      const family = familyOwners.get(name) === id ? name : `${name}_${hashOf(file.name).slice(0, 6)}`;
      return localFont(family, checked(localOptions, options, file.name), id, fail);
    }
    const family = name.replaceAll("_", " ");
    const wanted = checked(googleOptions, options, file.name);
    const font = describeGoogleFont(family, wanted);
    if (isTrial) return font;
    const faces = await downloadFaces(family, wanted, download).catch((error: Error) => {
      warn(
        `${file.name}: the font ${family} could not be downloaded from Google (${(error.cause as Error | undefined)?.message ?? error.message}), so a system font stands in. Build again online, or set HTTPS_PROXY.`,
      );
      font.fallback = [...font.fallback, genericFamily(family)];
      return [];
    });
    if (!faces)
      throw fail(
        `Google Fonts has no "${family}" with these weights, styles and axes. Check them on fonts.google.com.`,
      );
    return { ...font, faces };
  }

  async function prepare(call: FontCall, file: SourceFile, id: string): Promise<PreparedFont> {
    mkdirSync(folder, { recursive: true });
    const font = await load(call, file, id);
    const { id: name, css, value } = await renderFont(font);
    const save = (fileName: string, content: Buffer | string) => {
      if (!existsSync(`${folder}/${fileName}`)) writeFileSync(`${folder}/${fileName}`, content);
      return `${folder}/${fileName}`;
    };
    const preloads = font.faces
      .map((face) => save(fileNameOf(face), face.bytes))
      .filter((_, index) => font.faces[index]?.preload);
    return { stylesheet: save(`${name}.css`, css), value, preloads };
  }

  const loaders: Plugin = {
    name: "selvage:fonts",
    enforce: "pre",
    transform: {
      filter: { id: SCRIPT, code: "next/font/" },
      async handler(code, id) {
        const file = new SourceFile(root, id, code);
        const text = new MagicString(code);
        const calls = findFontCalls(file);
        const results = await Promise.all(
          calls.map((call) => {
            const key = JSON.stringify([id, call.name, call.options]);
            if (!prepared.has(key)) prepared.set(key, prepare(call, file, id));
            return prepared.get(key)!;
          }),
        );
        calls.forEach(({ node }, index) =>
          text.overwrite(node.start, node.end, `(${JSON.stringify(results[index]?.value)})`),
        );
        for (const declaration of fontImports(file)) {
          const own = results.filter((_, index) => calls[index]?.declaration === declaration);
          text.overwrite(
            declaration.start,
            declaration.end,
            `;${own.map(({ stylesheet }) => `import ${JSON.stringify(stylesheet)};`).join("")}`,
          );
        }
        preloadsByModule.set(
          id,
          results.flatMap(({ preloads }) => preloads),
        );
        return edited(text);
      },
    },
    watchChange: () => prepared.clear(),
  };

  function describe(): Partial<AppDescription> {
    const byFile = new Map<string, Set<string>>();
    for (const [module, preloads] of preloadsByModule) {
      for (const user of preloads.length > 0 ? graph.usersOf(module) : []) {
        if (!/\/pages\/|\/(layout|template|page|default|not-found)\.[\w.]+$/.test(user)) continue;
        const path = normalizePath(relative(root, user));
        byFile.set(path, new Set([...(byFile.get(path) ?? []), ...preloads]));
      }
    }
    const entries = [...byFile].map(([path, files]) => [path, [...files].map((file) => publishFile(context, file))]);
    return { fontsByFile: entries.length > 0 ? Object.fromEntries(entries) : undefined };
  }

  return { plugins: [loaders], describe };
}
