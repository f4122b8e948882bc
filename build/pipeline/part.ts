import { randomBytes } from "node:crypto";
import { existsSync } from "node:fs";
import { cp } from "node:fs/promises";
import { join } from "node:path";
import { joinPath } from "../../protocol/path.ts";
import { exportLoader, exportValues, virtualModule } from "../bundle/data-module.ts";
import type { AppConfig } from "../config/project.ts";
import { serverInstrumentation } from "../content/instrumentation.ts";
import type { BuildContext, BuildPart } from "../context.ts";
import { actionHomes } from "./action-homes.ts";
import { writeHeadersFile } from "./headers-file.ts";
import { readProxyFile } from "./proxy-file.ts";
import { copyInto, needsWorker, PLATFORM_FILES, scanPublicFiles } from "./public-files.ts";
import { rootParamsModule } from "./root-params.ts";
import { compileRules } from "./rules.ts";

/** An empty list becomes undefined, so that the bundler drops the code that would read it. */
const unlessEmpty = <Item>(list: Item[]) => (list.length > 0 ? list : undefined);

export async function pipelinePart(context: BuildContext): Promise<BuildPart> {
  const { project, assetsDir } = context;
  const { basePath, skipTrailingSlashRedirect } = project.config;
  const rules = compileRules(project);
  const proxy = readProxyFile(project);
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
  // Under `pages/`, the HTML renderer reads these values too, but loads nothing through them.
  const source = (environment: string) =>
    exportValues({
      isLocal: context.isLocal,
      skipTrailingSlashRedirect,
      draftSecret,
      headerRules: unlessEmpty(rules.headers),
      redirects: unlessEmpty(rules.redirects),
      beforeFiles: unlessEmpty(rules.beforeFiles),
      afterFiles: unlessEmpty(rules.afterFiles),
      fallback: unlessEmpty(rules.fallback),
      proxyMatchers: proxy?.matchers,
      proxyExport: proxy?.exportName,
      guardedFolder,
      publicFiles: Object.fromEntries(
        (project.mode === "development" ? listFiles() : files).map((file) => [
          joinPath(file.segments),
          [file.size, Number(file.isGuarded)],
        ]),
      ),
    }) +
    exportLoader("loadProxy", environment === "rsc" ? proxy?.path : undefined) +
    `export const loadInstrumentation = ${environment === "rsc" ? serverInstrumentation(project) : undefined};`;

  return {
    plugins: [
      virtualModule("virtual:selvage/pipeline", source),
      rootParamsModule(() => context.routes),
      actionHomes(context, proxy !== undefined),
    ],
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
