import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, extname, join, relative } from "node:path";
import picomatch from "picomatch";
import { normalizePath, type Plugin, transformWithOxc } from "vite";
import { isRecord } from "../../../protocol/json.ts";
import type { BuildContext, Feature } from "../../bundling/context.ts";
import { PACKAGES } from "../../bundling/transforms.ts";
import { BuildError } from "../../messages/build-error.ts";

type Loader = string | { loader: string; options?: Record<string, unknown> };

interface Rule {
  matches(path: string): boolean;
  loaders: Loader[];
  as?: string;
  type?: string;
  condition?: unknown;
}

interface Subject {
  file: string;
  /** From the project's root. */
  path: string;
  query: string;
  /** Such as "browser" and "production". */
  traits: string[];
}

interface Compiled {
  code: string;
  /** The files that the loaders read, such as those in which Tailwind looks for classes. */
  dependencies?: string[];
}

const STYLESHEET = /\.(s?css|sass)$/;

const globMatcher = (glob: string) => {
  const isMatch = picomatch(glob.replace(/^\.\//, ""), { dot: true });
  return (path: string) => isMatch(glob.includes("/") ? path : basename(path));
};

function holds(condition: unknown, subject: Subject): boolean {
  if (typeof condition === "string") return subject.traits.includes(condition);
  if (!isRecord(condition)) return true;
  const { all, any, not, path, query, content } = condition;
  const each = (inner: unknown) => holds(inner, subject);
  return (
    (!Array.isArray(all) || all.every(each)) &&
    (!Array.isArray(any) || any.some(each)) &&
    (not === undefined || !each(not)) &&
    (path === undefined ||
      (path instanceof RegExp ? path.test(subject.path) : globMatcher(String(path))(subject.path))) &&
    (query === undefined || (query instanceof RegExp ? query.test(subject.query) : query === subject.query)) &&
    (!(content instanceof RegExp) || content.test(readFileSync(subject.file, "utf8")))
  );
}

/** Runs the webpack loaders of `turbopack.rules`. MDX and SVG components arrive this way. */
export function loaders(context: BuildContext): Feature {
  const { root, mode, config } = context.project;
  const rules = Object.entries(config.turbopack.rules).flatMap(([glob, written]): Rule[] => {
    const items = [written].flat();
    const bare = items.filter((item) => typeof item === "string" || "loader" in item);
    const whole = items.filter((item) => typeof item !== "string" && "loaders" in item);
    return [...(bare.length > 0 ? [{ loaders: bare }] : []), ...whole].map((rule) => ({
      ...rule,
      matches: globMatcher(glob),
    }));
  });
  if (rules.length === 0) return { plugins: [] };

  const results = new Map<string, Promise<Compiled>>();
  const plugin: Plugin = {
    name: "selvage:loaders",
    enforce: "pre",
    watchChange: () => results.clear(),
    load: {
      filter: { id: { exclude: [/^\0/, /[?&](url|raw|inline)\b/] } },
      async handler(id) {
        const [file = "", query = ""] = id.split(/(?=\?)/);
        const traits = [
          mode,
          this.environment.name === "client" ? "browser" : "node",
          ...(PACKAGES.test(id) ? ["foreign"] : []),
        ];
        const subject = { file, query, traits, path: normalizePath(relative(root, file)) };
        const chosen = rules.filter((rule) => rule.matches(subject.path) && holds(rule.condition, subject));
        if (chosen.length === 0) return undefined;
        const key = `${id} ${chosen.map((rule) => rules.indexOf(rule))}`;
        if (!results.has(key)) results.set(key, compile(subject, chosen, context));
        const { code, dependencies = [] } = await results.get(key)!;
        for (const dependency of dependencies) this.addWatchFile(dependency);
        return STYLESHEET.test(file) ? code : { code, moduleType: "js" };
      },
    },
  };
  return { plugins: [plugin] };
}

async function compile(subject: Subject, rules: Rule[], context: BuildContext): Promise<Compiled> {
  const type = rules.findLast((rule) => rule.type)?.type;
  if (type === "asset") return { code: `export { default } from ${JSON.stringify(`${subject.file}?url`)};` };
  // Loaders run from the last to the first, and rules from the first to the last.
  const { code, dependencies } = await runChain(
    subject,
    rules.toReversed().flatMap((rule) => rule.loaders),
    context,
  );
  if (type === "raw" || type === "text") return { code: `export default ${JSON.stringify(code)};`, dependencies };
  const extension = extname(rules.findLast((rule) => rule.as)?.as ?? subject.file);
  // The bundler tells a stylesheet by its name, so a rule can only keep one a stylesheet.
  if (STYLESHEET.test(subject.file) && (STYLESHEET.test(extension) || type?.startsWith("css")))
    return { code, dependencies };
  if (STYLESHEET.test(extension) || STYLESHEET.test(subject.file) || (type && !type.endsWith("script"))) {
    throw new BuildError(
      `${subject.path}: a rule in \`turbopack.rules\` turns this file into ${type ?? extension}, but it can only give scripts, "asset" and "raw", or CSS from CSS. Change the rule.`,
    );
  }
  const jsx = { runtime: "automatic", development: context.project.mode === "development" } as const;
  const script = await transformWithOxc(code, subject.file, { lang: extension === ".ts" ? "ts" : "tsx", jsx });
  return { code: script.code, dependencies };
}

async function runChain(
  { file, path, query }: Subject,
  chain: Loader[],
  { project, warn }: BuildContext,
): Promise<Compiled> {
  const { runLoaders } = (await import("loader-runner")).default;
  const { resolve } = createRequire(join(project.root, "package.json"));
  const { promise, resolve: succeed, reject } = Promise.withResolvers<Compiled>();
  const loaderContext = {
    rootContext: project.root,
    mode: project.mode,
    sourceMap: false,
    getOptions(this: { query: unknown }) {
      return isRecord(this.query) ? this.query : {};
    },
    emitWarning: (warning: Error) => warn(`${path}: ${warning.message}`),
    emitError: reject,
  };
  try {
    const resolved = chain.map((item) =>
      typeof item === "string" ? resolve(item) : { ...item, loader: resolve(item.loader) },
    );
    const readResource = (name: string, done: (error: null, bytes: Buffer) => void) => done(null, readFileSync(name));
    runLoaders(
      { resource: file + query, loaders: resolved, context: loaderContext, readResource },
      (error, { result, fileDependencies } = { result: [] } as never) =>
        error
          ? reject(error)
          : succeed({ code: String(result?.[0] ?? "").replace(/^\uFEFF/, ""), dependencies: fileDependencies }),
    );
    return await promise;
  } catch (error) {
    const { message, line } = error as Error & { line?: number };
    throw new BuildError(
      `${path}${line ? `:${line}` : ""}: ${message.split("\nRequire stack")[0]}\nCorrect the file, or the loader that next.config names for it.`,
    );
  }
}
