import { randomBytes } from "node:crypto";
import { existsSync } from "node:fs";
import { cp } from "node:fs/promises";
import { join } from "node:path";
import type { ResolvedConfig } from "vite";
import { joinPath } from "../../../protocol/path.ts";
import type { BuildContext, Feature } from "../../bundling/context.ts";
import { copyInto } from "../../bundling/copy.ts";
import { lazyImport } from "../../bundling/data-module.ts";
import type { AppConfig } from "../../project/project.ts";
import { findActionHomes } from "./action-homes.ts";
import { writeHeadersFile } from "./headers-file.ts";
import { readProxyFile } from "./proxy-file.ts";
import { needsWorker, PLATFORM_FILES, scanPublicFiles } from "./public-files.ts";
import { compileRules } from "./rules.ts";

/** An empty list becomes undefined, so that the bundler drops the code that would read it. */
const unlessEmpty = <Item>(list: Item[]) => (list.length > 0 ? list : undefined);

/** What comes before the routes: config rules, the proxy and public files. */
export function requests(context: BuildContext): Feature {
  const { project, assetsDir } = context;
  const { basePath, skipProxyUrlNormalize, skipMiddlewareUrlNormalize } = project.config;
  const rules = compileRules(project);
  let proxy = readProxyFile(project);
  const guardedFolder = `${context.privatePrefix}/public`;
  const reach = {
    basePath,
    rules: [...rules.headers, ...rules.redirects, ...rules.beforeFiles],
    proxy: proxy?.matchers ?? [],
    locales: project.config.i18n?.locales ?? [],
  };
  const listFiles = () =>
    scanPublicFiles(project.root, context.metadataAssets).map((file) => ({
      ...file,
      isGuarded: project.mode === "development" || needsWorker(file, reach),
    }));
  const files = listFiles();

  const patterns = new Map(context.routes.map((route) => [route.pattern, route.id]));
  for (const { segments } of files) {
    const id = patterns.get(`/${segments.join("/")}`);
    if (id)
      context.warn(
        `public/${segments.join("/")} hides ${context.fileOf(id)}, which has the same URL. Remove one of them.`,
      );
  }

  const draftSecret = randomBytes(16).toString("hex");
  let viteConfig: ResolvedConfig;
  return {
    plugins: [{ name: "selvage:requests", configResolved: (resolved) => void (viteConfig = resolved) }],
    rescan: () => void (proxy = readProxyFile(project)),
    describe: (environment) => ({
      skipProxyUrlNormalize: skipProxyUrlNormalize ?? skipMiddlewareUrlNormalize ?? false,
      draftSecret,
      headerRules: unlessEmpty(rules.headers),
      redirects: unlessEmpty(rules.redirects),
      beforeFiles: unlessEmpty(rules.beforeFiles),
      afterFiles: unlessEmpty(rules.afterFiles),
      fallback: unlessEmpty(rules.fallback),
      proxyMatchers: proxy?.matchers,
      proxyExport: proxy?.exportName,
      // Under `pages/`, the HTML renderer reads these values too, but loads nothing through them.
      loadProxy: proxy && environment === "rsc" ? lazyImport(proxy.path) : undefined,
      actionHomes: proxy && findActionHomes(context, viteConfig),
      guardedFolder,
      publicFiles: Object.fromEntries(
        (project.mode === "development" ? listFiles() : files).map((file) => [
          joinPath(file.segments),
          [file.size, file.isGuarded ? 1 : 0],
        ]),
      ),
    }),
    async finish() {
      await mirrorUnderPrefix(assetsDir, project.config);
      const ownFile = (name: string) => join(project.root, "public", name);
      writeHeadersFile(assetsDir, ownFile("_headers"), rules.headers);
      for (const name of PLATFORM_FILES) {
        if (name !== "_headers" && existsSync(ownFile(name))) await copyInto(join(assetsDir, name), ownFile(name));
      }
      for (const file of files) {
        await copyInto(join(assetsDir, file.isGuarded ? guardedFolder : basePath, ...file.segments), file.source);
      }
    },
  };
}

/** A CDN in front of the app, or another app that relays to it, asks for hashed files with the prefix's path. */
async function mirrorUnderPrefix(assetsDir: string, { assetPrefix, basePath }: AppConfig): Promise<void> {
  const path = new URL(`${assetPrefix || basePath}/`, "http://host").pathname.slice(0, -1);
  if (path !== basePath)
    await cp(join(assetsDir, basePath, "_next"), join(assetsDir, path, "_next"), { recursive: true });
}
