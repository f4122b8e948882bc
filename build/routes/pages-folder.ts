import { existsSync } from "node:fs";
import { join, posix, relative } from "node:path";
import { globSync } from "tinyglobby";
import { ERROR_PAGE } from "../../protocol/pages/data.ts";
import type { HandlerRecord, RouteRecord } from "../../protocol/route-table.ts";
import { patternSegments } from "../../protocol/route-trie.ts";
import { normalizePath } from "../project/normalize-path.ts";
import { packageFile } from "../project/package-files.ts";
import type { Project } from "../project/project.ts";
import { BuildError } from "../messages/build-error.ts";
import { describeEndpoint, OPTIONAL_CATCH_ALL, shapeOf } from "./endpoint.ts";

export interface PagesRoute {
  record: HandlerRecord;
  /** From the project's root. */
  file: string;
  path: string;
}

/** What `pages/` holds. The paths are absolute, and ours where the app has no file of its own. */
export interface PagesFolder {
  routes: PagesRoute[];
  app: string;
  document: string;
  error: string;
}

const NOT_ROUTES = ["/_app", "/_document"];

export function scanPages({ root, sourceDir, config }: Project): PagesFolder | undefined {
  const folder = join(sourceDir, "pages");
  if (!existsSync(folder)) return undefined;
  const endings = config.pageExtensions.map((extension) => `.${extension}`).sort((a, b) => b.length - a.length);
  const paths = new Map<string, string>();
  const nameOf = (path: string) => normalizePath(relative(root, path));
  for (const name of globSync("**", { cwd: folder, dot: true }).sort()) {
    const ending = endings.find((candidate) => name.endsWith(candidate));
    if (!ending || name.endsWith(".d.ts")) continue;
    const pattern = `/${name.slice(0, -ending.length).normalize()}`.replace(/\/index$/, "") || "/";
    const path = normalizePath(join(folder, name));
    const other = paths.get(pattern);
    if (other)
      throw new BuildError(`${nameOf(path)}: ${nameOf(other)} already answers ${pattern}. Delete one of them.`);
    paths.set(pattern, path);
  }
  if (paths.size === 0) return undefined;

  const error = paths.get(ERROR_PAGE) ?? packageFile("client/pages/error-page.tsx");
  const routes = [...paths.set(ERROR_PAGE, error)]
    .filter(([pattern]) => !NOT_ROUTES.includes(pattern))
    .map(([pattern, path]): PagesRoute => {
      describeEndpoint(nameOf(path), [], patternSegments(pattern));
      const pages = /^\/api(\/|$)/.test(pattern) ? "api" : "page";
      return {
        record: { kind: "handler", id: posix.join(pattern, "_pages"), pattern, pages },
        file: nameOf(path),
        path,
      };
    });
  return {
    routes,
    error,
    app: paths.get("/_app") ?? packageFile("client/api/app.tsx"),
    document: paths.get("/_document") ?? packageFile("client/api/document.tsx"),
  };
}

/** No URL may have a route in `pages/` and another one, there or in `app/`. */
export function checkAgainstOthers(pages: PagesRoute[], others: { record: RouteRecord; file: string }[]): void {
  const keysOf = ({ pattern }: RouteRecord) => {
    const shape = shapeOf(patternSegments(pattern));
    const parent = shape.slice(0, -1);
    return (shape.at(-1) === OPTIONAL_CATCH_ALL ? [parent, [...parent, "[...]"]] : [shape]).map(String);
  };
  const plain = others.filter(
    ({ record }) => record.kind !== "page" || !(record.intercepts || record.id.includes("/@")),
  );
  const taken = new Map(plain.flatMap(({ record, file }) => keysOf(record).map((key) => [key, file])));
  for (const { record, file } of pages) {
    for (const key of keysOf(record)) {
      const other = taken.get(key);
      if (other)
        throw new BuildError(
          `${file}: ${other} already answers ${record.pattern}, and a URL can have only one route. Delete one of them.`,
        );
      taken.set(key, file);
    }
  }
}
