import { getPluginApi } from "@vitejs/plugin-rsc";
import type { DevEnvironment, EnvironmentModuleNode } from "vite";
import type { BuildContext } from "../../bundling/context.ts";
import { browserEntryOf, HTML_ENTRY } from "../../bundling/entries.ts";
import { OWN_SOURCE, PACKAGES } from "../../bundling/transforms.ts";
import { packageFile } from "../../project/package-files.ts";
import { urlOfFile } from "./libraries/compile.ts";
import type { WorkerModules } from "./workerd/worker-modules.ts";

async function warmBrowser(client: DevEnvironment, entry: string): Promise<void> {
  const seen = new Set<EnvironmentModuleNode>();
  async function visit(module: EnvironmentModuleNode): Promise<void> {
    const { url, file } = module;
    if (seen.has(module) || !(OWN_SOURCE.test(file ?? "") || PACKAGES.test(file ?? ""))) return;
    seen.add(module);
    await client.transformRequest(url);
    await Promise.all([...module.importedModules].map(visit));
  }
  await visit(await client.moduleGraph.ensureEntryFromUrl(urlOfFile(client, entry)));
}

/** While workerd starts, compiles what the first page will need. A failure shows when that is asked for. */
export async function warmUp(
  { workerEntry, hasAppRouter }: BuildContext,
  { rsc, ssr }: Record<string, WorkerModules>,
  client: DevEnvironment,
): Promise<void> {
  await Promise.allSettled([
    rsc!.prepare(workerEntry),
    hasAppRouter && rsc!.prepare(packageFile("worker/render/for-visitor.ts")),
    hasAppRouter && ssr!.prepare(HTML_ENTRY),
  ]);
  await warmBrowser(client, browserEntryOf(hasAppRouter)).catch(() => {});
}

/** While workerd renders HTML, compiles for the browser the client components that the page has met. */
export function warmClientComponents(client: DevEnvironment, isInHtml: (url: string) => boolean): void {
  const { clientReferenceMetaMap } = getPluginApi(client.getTopLevelConfig())!.manager;
  for (const { referenceKey: url } of Object.values(clientReferenceMetaMap)) {
    if (isInHtml(url)) client.transformRequest(url.replace("/@id/__x00__", "\0")).catch(() => {});
  }
}
