import rsc from "@vitejs/plugin-rsc";
import type { BuildContext, Feature } from "../../bundling/context.ts";
import { packageFile } from "../../project/package-files.ts";
import { clientReferences, groupOf } from "./client-references.ts";
import { htmlInServerCode } from "./html-in-server-code.ts";
import { reactBuilds } from "./react-builds.ts";

/** Which builds of React each bundle gets. */
export function reactPackages({ project: { root } }: BuildContext): Feature {
  return { plugins: [htmlInServerCode(root), reactBuilds(root)] };
}

/** Splits the app at its directives. */
export function serverComponents({ workerEntry, hasAppRouter }: BuildContext): Feature {
  const entries = {
    rsc: workerEntry,
    ssr: packageFile("worker/html/render.tsx"),
    client: packageFile(hasAppRouter ? "client/entry.tsx" : "client/pages/entry.tsx"),
  };
  return {
    plugins: [
      rsc({ entries, serverHandler: false, rscCssTransform: false, clientChunks: groupOf }),
      clientReferences(),
    ],
  };
}
