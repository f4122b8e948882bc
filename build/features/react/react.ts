import rsc from "@vitejs/plugin-rsc";
import type { BuildContext, Feature } from "../../bundling/context.ts";
import { browserEntryOf, HTML_ENTRY } from "../../bundling/entries.ts";
import { clientReferences, groupOf } from "./client-references.ts";
import { withHookFilters } from "./hook-filters.ts";
import { htmlInServerCode } from "./html-in-server-code.ts";
import { olderReact } from "./older-react.ts";
import { oneReact, reactBuilds } from "./react-builds.ts";
import { trimming } from "./trimming.ts";

/** Which builds of React each bundle gets. */
export function reactPackages(context: BuildContext): Feature {
  const { react } = context;
  return {
    plugins: [htmlInServerCode(context), olderReact(react), oneReact(react), reactBuilds(react), trimming],
  };
}

/** Splits the app at its directives. */
export function serverComponents({ workerEntry, hasAppRouter, project }: BuildContext): Feature {
  const entries = { rsc: workerEntry, ssr: HTML_ENTRY, client: browserEntryOf(hasAppRouter) };
  const plugins = rsc({ entries, serverHandler: false, rscCssTransform: false, clientChunks: groupOf });
  return { plugins: [project.mode === "production" ? withHookFilters(plugins) : plugins, clientReferences()] };
}
