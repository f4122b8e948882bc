import { existsSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import MagicString from "magic-string";
import type { ESTree } from "rolldown/utils";
import type { Environment, Plugin, Rolldown } from "vite";
import type { BuildContext, Feature } from "../../bundling/context.ts";
import { pathInWorker, UNKNOWN } from "../../bundling/spelling.ts";
import { isStandIn } from "../../bundling/stand-ins.ts";
import {
  edited,
  fileOfId,
  FOREIGN_SCRIPT,
  isScan,
  oncePerSource,
  PACKAGES,
  settingsFor,
} from "../../bundling/transforms.ts";
import { packageFile } from "../../project/package-files.ts";
import { owningPackage } from "../../project/dependencies/packages.ts";
import type { Project } from "../../project/project.ts";
import { SourceFile } from "../../project/source-file.ts";
import { type Candidate, findCandidates, MAX_CANDIDATES, type Search } from "./candidates.ts";
import { findSites, type ImportSite, MAY_HAVE_SITES } from "./sites.ts";

const HELPERS = JSON.stringify(packageFile("protocol/computed-imports.ts"));
const quote = JSON.stringify;

type Context = Pick<Rolldown.PluginContext, "resolve"> & { environment: Environment };

/** Rewrites one module. */
class Rewrite {
  readonly text: MagicString;
  /** What could not be followed. It matters only if the module ends up in a bundle. */
  readonly warnings: string[] = [];
  readonly #file: SourceFile;
  readonly #search: Search;
  readonly #context: Context;
  readonly #imports = new Map<string, string>();

  constructor(file: SourceFile, code: string, project: Project, context: Context) {
    this.text = new MagicString(code);
    this.#file = file;
    this.#context = context;
    this.#search = { project, settings: settingsFor(project, context.environment), importer: file.path };
  }

  #imported(source: string): string {
    if (!this.#imports.has(source)) {
      this.#imports.set(source, `__computed${this.#imports.size}`);
      this.text.append(`\nimport * as ${this.#imports.get(source)} from ${source};`);
    }
    return this.#imports.get(source)!;
  }

  #helper(name: keyof typeof import("../../../protocol/computed-imports.ts")): string {
    return `${this.#file.hasModuleSyntax ? this.#imported(HELPERS) : `require(${HELPERS})`}.${name}`;
  }

  #required(target: string): string {
    const { environment } = this.#context;
    // Neither the scan nor the development server follows a `require` in an ES module.
    if (!this.#file.hasModuleSyntax || (environment.mode === "build" && !isScan(environment)))
      return `require(${quote(target)})`;
    return this.#imported(quote(target)) + (target.endsWith(".json") ? ".default" : "");
  }

  async #resolve(target: string, kind: "require-call" | "dynamic-import"): Promise<string | undefined> {
    if (isAbsolute(target) && existsSync(fileOfId(target))) return target;
    const found = await this.#context
      .resolve(target, join(dirname(this.#file.path), "package.json"), { kind })
      .catch(() => null);
    return found && !isStandIn(found.id) ? found.id : undefined;
  }

  async #table(at: ESTree.Span, candidates: Candidate[], isLazy: boolean): Promise<string> {
    if (candidates.length > MAX_CANDIDATES)
      throw this.#file.error(
        at,
        `this path may name ${candidates.length} modules, and the limit is ${MAX_CANDIDATES}. Write out more of it.`,
      );
    const rows = candidates.map(async ({ requests, target }) => {
      if (!(await this.#resolve(target, isLazy ? "dynamic-import" : "require-call"))) return [];
      return [`[${quote(requests)}, () => ${isLazy ? `import(${quote(target)})` : this.#required(target)}]`];
    });
    return `[${(await Promise.all(rows)).flat()}]`;
  }

  #warn(at: ESTree.Span, cause: string): void {
    const owner = owningPackage(this.#file.path)?.name;
    const remedy = owner
      ? `It fails if that line of the package ${owner} runs. Check that the app does not need it.`
      : "Start the path with a folder that is written out, or mark a URL with /* webpackIgnore: true */.";
    this.warnings.push(this.#file.about(at, `${cause} ${remedy}`));
  }

  #wrap({ node, path }: { node: ESTree.Span; path: ESTree.Span }, opening: string, closing = ")"): void {
    this.text.overwrite(node.start, path.start, opening).overwrite(path.end, node.end, closing);
  }

  async #applyContext(site: ImportSite & { kind: "context" }): Promise<void> {
    const {
      node,
      spellings: [folder = UNKNOWN],
      isDeep,
      filter,
      isLazy,
    } = site;
    const prefix = `${folder.replace(/\/$/, "")}/`;
    const candidates = (findCandidates(this.#search, prefix + UNKNOWN) ?? []).flatMap(({ requests, target }) => {
      const names = requests.map((request) => `./${request.slice(prefix.length)}`);
      const accepted = names.filter((name) => name.search(filter) >= 0);
      return accepted.length > 0 && (isDeep || names[0]!.lastIndexOf("/") === 1)
        ? [{ requests: accepted, target }]
        : [];
    });
    if (candidates.length === 0) this.#warn(node, "this context holds no module.");
    const table = await this.#table(
      node,
      candidates.sort((a, b) => (a.requests[0]! < b.requests[0]! ? -1 : 1)),
      isLazy,
    );
    this.text.overwrite(node.start, node.end, `${this.#helper("contextOf")}(${table}, ${isLazy})`);
  }

  async apply(site: ImportSite): Promise<void> {
    const { node } = site;
    if (site.kind === "context") return this.#applyContext(site);
    if (site.kind === "cache") return void this.text.overwrite(node.start, node.end, "Object.create(null)");
    // Under another name, the app's own `require` no longer hides the one that the bundler follows.
    if (site.kind === "created-name") return void this.text.overwrite(node.start, node.end, "__createdRequire");
    if (site.kind === "created") return void this.text.overwrite(node.start, node.end, this.#required(site.source));
    if (site.kind === "ignored") {
      return void this.text.appendLeft(site.path.start, "/* @vite-ignore */ String(").appendRight(site.path.end, ")");
    }

    const found = site.spellings.map((spelling) => findCandidates(this.#search, spelling));
    const candidates = found.flatMap((some) => some ?? []);
    const isUrl = site.kind === "import" && site.spellings.every((spelling) => /^(\w+:|\/(?!bundle\/))/.test(spelling));
    if (site.kind === "resolve") {
      const rows = candidates.map(async ({ requests, target }) => {
        const id = await this.#resolve(target, "require-call");
        return id
          ? [`[${quote(requests)}, () => ${quote(isAbsolute(id) ? pathInWorker(this.#search.project.root, id) : id)}]`]
          : [];
      });
      return this.#wrap(site, `${this.#helper("requireFrom")}([${(await Promise.all(rows)).flat()}], `);
    }
    if (isUrl || found.every((some) => !some)) {
      if (!isUrl) this.#warn(node, `the build cannot tell which module this ${site.kind}() loads, so none is bundled.`);
      return void (
        site.kind === "import" &&
        this.text.appendLeft(site.path.start, "/* @vite-ignore */ String(").appendRight(site.path.end, ")")
      );
    }
    const table = await this.#table(node, candidates, site.kind === "import");
    if (table === "[]") this.#warn(node, `no module matches the path of this ${site.kind}().`);
    this.#wrap(site, `${this.#helper(site.kind === "import" ? "importFrom" : "requireFrom")}(${table}, `);
  }
}

/** Bundles every module that a computed `import()` or `require()` may name, and picks among them when it runs. */
export function computedImports({ project, warn }: BuildContext): Feature {
  const { root } = project;
  const warnings = new Map<string, string[]>();
  const read = oncePerSource((code, id) => {
    const file = SourceFile.attempt(root, id, code);
    const sites = file ? findSites(file, root, code) : [];
    return file && sites.length > 0 ? { file, sites } : undefined;
  });
  const plugin: Plugin = {
    name: "selvage:computed-imports",
    enforce: "pre",
    config: () => ({ build: { dynamicImportVarsOptions: { exclude: [/./] } } }),
    transform: {
      filter: { id: FOREIGN_SCRIPT, code: MAY_HAVE_SITES },
      async handler(code, id) {
        const { file, sites = [] } = read(code, id) ?? {};
        if (!file) return undefined;
        const rewrite = new Rewrite(file, code, project, this);
        // The inner of two calls goes first, so that the outer one's edits lie around it.
        for (const site of sites.toReversed()) await rewrite.apply(site);
        warnings.set(id, rewrite.warnings.toReversed());
        if (project.mode === "development" && !PACKAGES.test(id)) rewrite.warnings.forEach(warn);
        return edited(rewrite.text);
      },
    },
    renderChunk(_code, { modules }) {
      for (const [id, { renderedLength }] of Object.entries(modules)) {
        if (renderedLength > 0)
          warnings
            .get(id)
            ?.slice(0, PACKAGES.test(id) ? 1 : undefined)
            .forEach(warn);
      }
    },
  };
  return { plugins: [plugin] };
}
