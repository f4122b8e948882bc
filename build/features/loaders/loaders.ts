import { join, relative } from "node:path";
import { lookup } from "mrmime";
import { type Plugin, transformWithOxc } from "vite";
import type { BuildContext, Feature } from "../../bundling/context.ts";
import { publishFile } from "../../bundling/hashed-files.ts";
import { fileOfId, OWN_SOURCE, settingsFor } from "../../bundling/transforms.ts";
import { BuildError } from "../../messages/build-error.ts";
import { type Subject, type Treatment, treatmentOf } from "../../project/modules/module-settings.ts";
import { nameOfLoader } from "../../project/modules/webpack-rules.ts";
import { readText } from "../../project/read-text.ts";
import { INLINE_QUERY, inlineLoaders, inlineTreatment } from "./inline-loaders.ts";
import { runChain } from "./run-chain.ts";

const STYLESHEET = /\.(s?css|sass)$/;
const SCRIPT_TYPES = [undefined, "ecmascript", "typescript"];
const quote = JSON.stringify;

interface Compiled {
  code: string;
  /** The files that the loaders read, such as those in which Tailwind looks for classes. */
  dependencies?: string[];
}

async function compile(subject: Subject, { loaders, type }: Treatment, context: BuildContext): Promise<Compiled> {
  const { file } = subject;
  const { root, mode } = context.project;
  if (type === "asset") return { code: `export default ${quote(publishFile(context, file))};` };
  const { result, dependencies } = await runChain(subject, loaders, context);
  const base64 = () => Buffer.from(result).toString("base64");
  const exporting = (code: string): Compiled => ({ code: `export default ${code};`, dependencies });
  if (type === "bytes") return exporting(`Uint8Array.from(atob("${base64()}"), (it) => it.charCodeAt(0))`);
  if (type === "inline")
    return exporting(quote(`data:${lookup(file) ?? "application/octet-stream"};base64,${base64()}`));

  const text = typeof result === "string" ? result.replace(/^\uFEFF/, "") : readText(file);
  if (type === "raw" || type === "text") return exporting(quote(text));
  // The bundler tells JSON and stylesheets by their names.
  if (type === "json") return file.endsWith(".json") ? { code: text, dependencies } : exporting(text);
  if (STYLESHEET.test(file) && type?.startsWith("css")) return { code: text, dependencies };
  if (STYLESHEET.test(file) || !SCRIPT_TYPES.includes(type)) {
    throw new BuildError(
      `${relative(root, file)}: a loader rule turns this file into ${type ?? "a script"}, but a stylesheet can only stay one, and nothing else can become one or a native module. Change the rule.`,
    );
  }
  const jsx = { runtime: "automatic", development: mode === "development" } as const;
  const script = await transformWithOxc(text, file, { lang: type === "typescript" ? "ts" : "tsx", jsx });
  return { code: script.code, dependencies };
}

/** Runs the webpack loaders that the config or an import names. MDX and SVG components arrive this way. */
export function loaders(context: BuildContext): Feature {
  const { project } = context;
  const hasRules = project.modules.client.rules.length > 0;
  const results = new Map<string, Promise<Compiled>>();
  const issuers = new Map<string, string>();
  const unnamedIssuer = join(project.sourceDir, "index.js");

  const noteIssuers: Plugin["resolveId"] = {
    order: "pre",
    // Rules ask who imports a file only where it is no script, and a hook on every import would slow the build.
    filter: { id: /^[^\0]*\.(?![cm]?[jt]sx?$)\w+(\?.*)?$/ },
    async handler(source, importer = "", options) {
      const found = await this.resolve(source, importer, options);
      if (found && !issuers.get(found.id)) issuers.set(found.id, importer.startsWith("\0") ? "" : fileOfId(importer));
      return found;
    },
  };

  const plugin: Plugin = {
    name: "selvage:loaders",
    enforce: "pre",
    watchChange: () => results.clear(),
    ...(hasRules && { resolveId: noteIssuers }),
    load: {
      filter: { id: { include: hasRules ? undefined : INLINE_QUERY, exclude: [/^\0/, OWN_SOURCE] } },
      async handler(id) {
        const [file, query] = [fileOfId(id), id.slice(fileOfId(id).length)];
        const subject = { file, query, issuer: issuers.get(id) ?? unnamedIssuer };
        const treatment = inlineTreatment(query) ?? treatmentOf(settingsFor(project, this.environment), subject);
        if (!treatment || treatment.type === "wasm") return undefined;
        const key = id + quote([treatment.type, treatment.loaders.map(nameOfLoader)]);
        if (!results.has(key)) results.set(key, compile(subject, treatment, context));
        const { code, dependencies = [] } = await results.get(key)!;
        for (const dependency of dependencies) this.addWatchFile(dependency);
        return STYLESHEET.test(file) || (file.endsWith(".json") && treatment.type === "json")
          ? code
          : { code, moduleType: "js" };
      },
    },
  };
  return { plugins: [inlineLoaders(project.root), plugin] };
}
