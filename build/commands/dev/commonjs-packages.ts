// On the server, a CommonJS file of a package becomes two modules. One holds its code and runs it on the first
// `require`, so that cycles and optional dependencies behave as in Node. The other is what `import` gets: it loads all
// the files that may be required side by side, because Vite's module runner is slow to get through a web of cycles.
import { readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { parseSync, transformSync, Visitor } from "rolldown/utils";
import { createIdResolver, type DevEnvironment, type Plugin, type ResolvedConfig } from "vite";
import { isClientModule, lacksModuleSyntax } from "../../bundling/commonjs.ts";
import { type PackagePatch, patched } from "../../bundling/package-patches.ts";
import { isServer } from "../../bundling/transforms.ts";
import { packageFile } from "../../project/package-files.ts";
import { nameOf } from "../../project/source-file.ts";

const LAZY = "?selvage-required";
const PACKAGE_SCRIPT = /^[^\0?]*\/node_modules\/[^?]*\.c?js$/;
const quote = JSON.stringify;
const RUNTIME = quote(packageFile("worker/dev/commonjs.ts"));

/** Wider than `isCommonJs`: a file that only requires others counts too. */
const needsRequire = (code: string): boolean => /\b(require|exports)\b/.test(code) && lacksModuleSyntax(code);

function requiredBy(code: string): Set<string> {
  // Without this, both builds of React and its kin would be loaded.
  const options = { sourceType: "commonjs", define: { "process.env.NODE_ENV": '"development"' } } as const;
  const live = code.includes("NODE_ENV") ? transformSync("file.cjs", code, options).code : code;
  const sources = new Set<string>();
  new Visitor({
    CallExpression({ callee, arguments: [first] }) {
      const source =
        first?.type === "TemplateLiteral" && first.quasis.length === 1
          ? first.quasis[0]?.value.raw
          : first?.type === "Literal" && first.value;
      if (nameOf(callee) === "require" && typeof source === "string" && !isBuiltin(source)) sources.add(source);
    },
  }).visit(parseSync("file.cjs", live).program);
  return sources;
}

/** What a file requires, by what it calls it: other CommonJS files, and ES modules. */
interface Links {
  files: Record<string, string>;
  modules: Record<string, string>;
}

type Resolve = (environment: DevEnvironment, source: string, importer: string) => Promise<string | undefined>;

/** Vite's plugins lose the "require" condition, so their answer counts only where one of them had its own. */
function resolverFor(config: ResolvedConfig): Resolve {
  const [imported, required] = [createIdResolver(config), createIdResolver(config, { isRequire: true })];
  return async (environment, source, importer) => {
    const [byPlugins, asImport, asRequire] = await Promise.all(
      [
        environment.pluginContainer.resolveId(source, importer).then((found) => found?.id),
        imported(environment, source, importer),
        required(environment, source, importer),
      ].map((resolving) => resolving.catch(() => undefined)),
    );
    return byPlugins === asImport ? (asRequire ?? asImport) : byPlugins;
  };
}

async function readLinks(environment: DevEnvironment, file: string, code: string, resolve: Resolve): Promise<Links> {
  const links: Links = { files: {}, modules: {} };
  for (const source of requiredBy(code)) {
    const id = await resolve(environment, source, file);
    if (!id || id.endsWith(".node")) continue;
    const target = PACKAGE_SCRIPT.test(id) ? readFileSync(id, "utf8") : "";
    // Server components get references in place of a client module.
    if (needsRequire(target) && !(environment.name === "rsc" && isClientModule(target))) links.files[source] = id;
    else links.modules[source] = id.startsWith("/") ? id : source;
  }
  return links;
}

export function commonJsInPackages(patches: PackagePatch[]): Plugin {
  const read = (file: string) => patched(patches, file, readFileSync(file, "utf8"));
  const known = new Map<string, Promise<Links>>();
  let resolve: Resolve;
  function linksOf(environment: DevEnvironment, file: string): Promise<Links> {
    const key = environment.name + file;
    if (!known.has(key)) known.set(key, readLinks(environment, file, read(file), resolve));
    return known.get(key)!;
  }

  return {
    name: "selvage:dev-commonjs-packages",
    enforce: "pre",
    applyToEnvironment: isServer,
    configResolved: (config) => void (resolve = resolverFor(config)),
    load: {
      filter: { id: /\?selvage-required$/ },
      async handler(id) {
        const file = id.slice(0, -LAZY.length);
        const { files, modules } = await linksOf(this.environment as DevEnvironment, file);
        const loaders = Object.entries(modules).map(
          ([source, to]) => `[${quote(source)}, ${quote(to)}, () => import(${quote(to)})]`,
        );
        const code = read(file).replace(/^#!/, "//");
        // On one line with the file's first, so that stacks keep their line numbers.
        const head = `import { define as __define } from ${RUNTIME}; await __define(${quote(file)}, ${quote(files)}, [${loaders}]`;
        return `${head}, function (module, exports, require) {${code}\n});`;
      },
    },
    transform: {
      filter: { id: PACKAGE_SCRIPT },
      async handler(code, id) {
        if (!needsRequire(code)) return undefined;
        const reached = new Set([id]);
        for (const file of reached) {
          const { files } = await linksOf(this.environment as DevEnvironment, file);
          for (const next of Object.values(files)) reached.add(next);
        }
        const lines = [
          `import { defaultOf, load } from ${RUNTIME};`,
          `await Promise.all([${[...reached].map((file) => `import(${quote(file + LAZY)})`)}]);`,
          `__vite_ssr_exportAll__(load(${quote(id)}));`,
          `export default defaultOf(load(${quote(id)}));`,
        ];
        return { code: lines.join("\n"), map: null };
      },
    },
  };
}
