import { getPluginApi } from "@vitejs/plugin-rsc";
import type { DevEnvironment, HotUpdateOptions, Plugin } from "vite";
import { isClientModule } from "../../bundling/commonjs.ts";

type HotUpdate = (this: { environment: DevEnvironment }, update: HotUpdateOptions) => Promise<unknown>;

/** Takes two waits out of the way from an edit of a client component to the screen. */
export const promptRefresh: Plugin = {
  name: "selvage:dev-prompt-refresh",
  // Fast Refresh would wait a frame for more modules. Vite hands it all those of one edit together.
  transform: { filter: { id: /^\/@react-refresh$/ }, handler: (code) => code.replace(/^\}, 16\)/m, "}, 0)") },
  // The RSC plugin would first compile the file for the server, only to see that it still has its directive.
  configResolved(config) {
    const { manager } = getPluginApi(config)!;
    const plugin = config.plugins.find(({ name }) => name === "rsc")!;
    const original = plugin.hotUpdate as HotUpdate;
    const hotUpdate: HotUpdate = async function (update) {
      const wasClient = update.type === "update" && update.file in manager.clientReferenceMetaMap;
      const isClient = this.environment.name === "rsc" && wasClient && isClientModule(await update.read());
      return isClient ? undefined : original.call(this, update);
    };
    Object.assign(plugin, { hotUpdate });
  },
};
