import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import fs from "node:fs";
import { basename, isAbsolute, join, relative } from "node:path";
import { ResolverFactory } from "rolldown/experimental";
import { normalizePath } from "vite";
import { isRecord } from "../../../protocol/json.ts";
import type { BuildContext } from "../../bundling/context.ts";
import { BuildError } from "../../messages/build-error.ts";
import type { Loader, Subject } from "../../project/modules/module-settings.ts";
import { readText } from "../../project/read-text.ts";
import { INLINE_QUERY } from "./inline-loaders.ts";

const resolver = new ResolverFactory({
  conditionNames: ["node", "require", "import"],
  extensions: [".js", ".cjs", ".mjs", ".ts", ".tsx", ".jsx", ".json"],
});

function locate(folder: string, request: string): string {
  const { path } = resolver.sync(folder, request);
  if (path) return path;
  throw new Error(`"${request}" cannot be found`);
}

function optionsOf(query: unknown): object {
  if (typeof query !== "string") return isRecord(query) ? query : {};
  return query.startsWith("?{") ? JSON.parse(query.slice(1)) : Object.fromEntries(new URLSearchParams(query));
}

/** The part of webpack's loader API that `loader-runner` does not bring. */
function loaderApi({ project, warn }: BuildContext, name: string, fail: (error: unknown) => void): object {
  type Done = (error: unknown, path?: string) => void;
  const resolve = async (folder: string, request: string) => locate(folder, request);
  const resolveThen = (folder: string, request: string, done: Done) =>
    resolve(folder, request).then((path) => done(null, path), done);
  return {
    version: 2,
    rootContext: project.root,
    mode: project.mode,
    sourceMap: false,
    fs,
    getOptions(this: { query: unknown }) {
      return optionsOf(this.query);
    },
    resolve: resolveThen,
    getResolve: () => (folder: string, request: string, done?: Done) =>
      done ? resolveThen(folder, request, done) : resolve(folder, request),
    utils: {
      absolutify: (folder: string, request: string) => (request.startsWith(".") ? join(folder, request) : request),
      contextify: (folder: string, request: string) =>
        isAbsolute(request) ? `./${relative(folder, request)}` : request,
      createHash: () => createHash("sha256"),
    },
    getLogger: () => console,
    addBuildDependency() {},
    emitFile: (file: string) =>
      warn(`${name}: a loader emits ${file}, which is not served. Import it as an asset, or put it in public/.`),
    emitWarning: (warning: Error) => warn(`${name}: ${warning.message ?? warning}`),
    emitError: fail,
  };
}

/** Loaders decode what they get as UTF-8, unless they ask for the bytes. */
function readFor(loaders: { raw?: boolean }[], file: string): Buffer {
  return (loaders.at(-1)?.raw ?? loaders.length === 0) ? readFileSync(file) : Buffer.from(readText(file));
}

export async function runChain(
  { file, query }: Subject,
  chain: Loader[],
  context: BuildContext,
): Promise<{ result: string | Buffer; dependencies: string[] }> {
  const { runLoaders } = (await import("loader-runner")).default;
  const { root } = context.project;
  const name = normalizePath(relative(root, file));
  try {
    return await new Promise((succeed, fail) => {
      const loaders = chain.map((item) =>
        typeof item === "string" ? locate(root, item) : { loader: locate(root, item.loader), options: item.options },
      );
      type Running = { loaders: { raw?: boolean }[]; addDependency(path: string): void };
      function processResource(running: Running, _path: string, done: (error: unknown, bytes?: Buffer) => void): void {
        running.addDependency(file);
        Promise.resolve()
          .then(() => done(null, readFor(running.loaders, file)))
          .catch(fail);
      }
      // The runner takes a "#" for the start of a fragment, unless it is escaped.
      const resource = file.replaceAll("#", "\0#") + query.replace(INLINE_QUERY, "");
      const options = { resource, loaders, context: loaderApi(context, name, fail), processResource };
      runLoaders(options as never, (error, outcome) => {
        if (error) return fail(error);
        const result: string | Buffer = outcome.result?.[0] ?? "";
        succeed({ result: chain.length > 0 ? String(result) : result, dependencies: outcome.fileDependencies });
      });
    });
  } catch (error) {
    if (error instanceof BuildError) throw new BuildError(error.message.replace(basename(file), name));
    const { message = String(error), line } = error as Error & { line?: number };
    throw new BuildError(
      `${name}${line ? `:${line}` : ""}: ${message.split("\nRequire stack")[0]}\nCorrect the file, or the loader that next.config names for it.`,
    );
  }
}
