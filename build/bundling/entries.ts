import { packageFile } from "../project/package-files.ts";

export const HTML_ENTRY = packageFile("worker/render/html/html-renderer.tsx");

export const APP_ROUTER_ENTRY = packageFile("client/entries/app-router.tsx");
export const PAGES_ROUTER_ENTRY = packageFile("client/entries/pages-router.tsx");

export const browserEntryOf = (hasAppRouter: boolean): string => (hasAppRouter ? APP_ROUTER_ENTRY : PAGES_ROUTER_ENTRY);

/** The name of the server bundle's second entry, which only the build runs. */
export const PRERENDER_ENTRY = "prerender";

export const APP_MODULE = "virtual:selvage/app";

/** With "/" and a number, the module that imports the files of one page or metadata route. */
export const ROUTE_MODULE = "virtual:selvage/route";

/** The id of the module of the page at this index among the pages of `app/`. */
export const pageModuleId = (index: number): string => `\0${ROUTE_MODULE}/${index}`;
