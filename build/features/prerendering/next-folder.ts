import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Job } from "../../../protocol/cache/prerender.ts";
import { joinPath } from "../../../protocol/path.ts";
import type { BuildContext } from "../../bundling/context.ts";

/**
 * Writes the part of `.next/` that tools read after a build: each page's HTML for Pagefind, and the lists of pages for
 * next-sitemap.
 */
export class NextFolder {
  readonly #context: BuildContext;
  readonly #paths: string[] = [];

  constructor(context: BuildContext) {
    this.#context = context;
    for (const router of ["app", "pages"]) rmSync(this.#place("server", router), { recursive: true, force: true });
  }

  #place(...names: string[]): string {
    return join(this.#context.project.root, ".next", ...names);
  }

  #write(path: string, content: string | Uint8Array): void {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
  }

  /** A shell has no `html`. */
  add({ routeId, segments }: Job, html: Uint8Array | undefined): void {
    const route = this.#context.routes.find(({ id }) => id === routeId);
    const router = route?.kind === "page" ? (route.intercepts ? undefined : "app") : route?.pages && "pages";
    if (!router || segments.some((name) => name === ".." || /[\\/]/.test(name))) return;
    this.#paths.push(joinPath(segments));
    if (html) this.#write(this.#place("server", router, `${segments.join("/") || "index"}.html`), html);
  }

  finish(): void {
    const {
      pages,
      project: { config },
    } = this.#context;
    const patterns = (pages?.routes ?? []).flatMap(({ record }) => (record.pages === "page" ? record.pattern : []));
    const manifests = {
      build: { pages: Object.fromEntries(patterns.map((pattern) => [pattern, []])) },
      prerender: { routes: Object.fromEntries(this.#paths.sort().map((path) => [path, {}])), notFoundRoutes: [] },
      routes: { basePath: config.basePath, i18n: config.i18n },
    };
    for (const [name, manifest] of Object.entries(manifests))
      this.#write(this.#place(`${name}-manifest.json`), JSON.stringify(manifest));
    this.#write(this.#place("export-marker.json"), JSON.stringify({ exportTrailingSlash: config.trailingSlash }));
  }
}
