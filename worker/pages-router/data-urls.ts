import { deploymentVersion } from "virtual:selvage/app";
import { basePath, i18n, trailingSlash } from "virtual:selvage/settings";
import type { Query } from "../../protocol/page-props.ts";
import { DATA_FOLDER, PAGE_HEADER, type PageData, type PageFacts } from "../../protocol/pages/data.ts";
import { defaultLocaleOn, splitLocale } from "../../protocol/pages/locales.ts";
import { addBasePath } from "../../protocol/path.ts";
import { withPreferredSlash } from "../../protocol/rules/address.ts";
import type { Rendering } from "./order.ts";

const PREFIX = `${basePath}${DATA_FOLDER}/${deploymentVersion}`;

export const isDataUrl = (pathname: string): boolean => pathname.startsWith(`${basePath}${DATA_FOLDER}/`);

/** The path that the document of the page has whose data `pathname` names, if it does so for this build. */
export function pageOfDataUrl(pathname: string, url: string): string | undefined {
  if (!pathname.startsWith(`${PREFIX}/`) || !pathname.endsWith(".json")) return undefined;
  const named = pathname.slice(PREFIX.length, -".json".length).replace(/^\/index(?=$|\/)/, "") || "/";
  const [locale, bare] = splitLocale(i18n, named);
  const path = i18n && locale === defaultLocaleOn(i18n, new URL(url).host) ? bare : named;
  return withPreferredSlash(addBasePath(path, basePath), trailingSlash);
}

/** `query` is given for the router. A stored page does not hold it, since it is the same for every visitor. */
export function dataReply(rendering: Exclude<Rendering, { kind: "response" }>, query?: Query): Response {
  if (rendering.kind === "redirect")
    return Response.json({ pageProps: { __N_REDIRECT: rendering.location, __N_REDIRECT_STATUS: rendering.status } });
  if (rendering.kind === "not-found") return Response.json({ notFound: true }, { status: 404 });
  const { props, ...data } = JSON.parse(new TextDecoder().decode(rendering.data)) as PageData;
  const body = { ...props, __N_SSG: data.mode === "static" || undefined, __N_SSP: data.mode === "server" || undefined };
  if (!query) return Response.json(body, { status: rendering.status });
  const facts: PageFacts = { ...data, query, hasProps: props !== undefined };
  return Response.json(body, { headers: { [PAGE_HEADER]: encodeURIComponent(JSON.stringify(facts)) } });
}
