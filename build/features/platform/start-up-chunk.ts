import type { Plugin } from "vite";
import { packageFile } from "../../project/package-files.ts";

const ENTRY = packageFile("worker/entries/worker.ts");

/** Puts what every isolate loads into one chunk. Lazy modules would cut it into dozens, and each costs start-up time. */
export function startUpChunk(): Plugin {
  const loaded = new Set<string>();
  const groups = [{ name: "start-up", test: (id: string) => loaded.has(id) }];
  return {
    name: "selvage:start-up-chunk",
    apply: "build",
    config: () => ({
      environments: { rsc: { build: { rolldownOptions: { output: { codeSplitting: { groups } } } } } },
    }),
    buildEnd() {
      if (this.environment.name !== "rsc") return;
      loaded.clear();
      for (const id of loaded.add(ENTRY))
        for (const imported of this.getModuleInfo(id)?.importedIds ?? []) loaded.add(imported);
      // It sets the isolate up, which the prerenderer does in its own way.
      loaded.delete(ENTRY);
    },
  };
}
