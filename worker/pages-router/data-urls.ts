// Our router does not use `/_next/data/<build>/<page>.json`, but apps and their tools ask for it.
import { deploymentVersion } from "virtual:selvage/app";
import { basePath, trailingSlash } from "virtual:selvage/settings";
import type { PageData } from "../../protocol/pages/data.ts";
import { addBasePath } from "../../protocol/path.ts";
import { withPreferredSlash } from "../../protocol/rules/address.ts";
import type { Rendering } from "./order.ts";

const PREFIX = `${basePath}/_next/data/${deploymentVersion}`;

/** The path of the page whose data `pathname` names, if it does so for this build. */
export function pageOfDataUrl(pathname: string): string | undefined {
  if (!pathname.startsWith(`${PREFIX}/`) || !pathname.endsWith(".json")) return undefined;
  const path = pathname.slice(PREFIX.length, -".json".length).replace(/^\/index(?=$|\/)/, "") || "/";
  return withPreferredSlash(addBasePath(path, basePath), trailingSlash);
}

export function dataReply(rendering: Exclude<Rendering, { kind: "response" }>): Response {
  if (rendering.kind === "redirect")
    return Response.json({ pageProps: { __N_REDIRECT: rendering.location, __N_REDIRECT_STATUS: rendering.status } });
  if (rendering.kind === "not-found") return Response.json({ notFound: true }, { status: 404 });
  const { props, mode } = JSON.parse(new TextDecoder().decode(rendering.data)) as PageData;
  const mark = mode === "static" ? "__N_SSG" : mode === "server" && "__N_SSP";
  return Response.json(mark ? { ...props, [mark]: true } : {}, { status: rendering.status });
}
