import type { Plugin } from "vite";
import { VERDICT_PATH, type Verdict } from "../../../protocol/dev/messages.ts";
import type { BuildContext } from "../../bundling/context.ts";

/** Asks the Worker what a build would make of a tab's page. That goes round the app's proxy and the tab's own requests. */
export function verdicts({ project, warn }: BuildContext, workerUrl: () => Promise<URL>): Plugin {
  return {
    name: "selvage:dev-verdicts",
    configureServer({ environments: { client } }) {
      client.hot.on("selvage:judge", async ({ path, readsQuery }: Record<string, unknown>, tab) => {
        const url = new URL(
          `${VERDICT_PATH}?${new URLSearchParams({ path: String(path), readsQuery: String(readsQuery) })}`,
          await workerUrl(),
        );
        const verdict = (await fetch(url)
          .then((reply) => reply.json())
          .catch(() => null)) as Verdict | null;
        tab.send("selvage:verdict", { path, verdict, isShown: project.config.devIndicators !== false });
        if (verdict?.problem) warn(verdict.problem.split("\n")[0]!);
      });
    },
  };
}
