import { type ComponentType, createElement, Fragment, type ReactNode } from "react";
import { ClientPage, Outlet, type OutletProps, StatusPage, TemplateContent } from "../../client/tree/references.ts";
import { queryOf } from "../../protocol/page-props.ts";
import { NOT_FOUND_ID } from "../../protocol/route-table.ts";
import { isLeaf, isUnmatched } from "../../protocol/segments.ts";
import { signalError } from "../../protocol/signals.ts";
import { currentScope } from "../request/scope.ts";
import type { AppFile } from "../routes/app-modules.ts";
import type { PageRoute } from "../routes/targets.ts";
import { fontsOf } from "./fonts.ts";
import type { Segment } from "./layout.ts";
import { hasOpenParams, paramsProp, searchParamsProp } from "./props.ts";

export const ACCESS_ROLES = { 404: "not-found", 403: "forbidden", 401: "unauthorized" } as const;

type AnyComponent = ComponentType<Record<string, unknown>>;

export const isClientReference = (value: unknown): boolean =>
  (value as { $$typeof?: symbol } | undefined)?.$$typeof === Symbol.for("react.client.reference");

const componentOf = (file: AppFile): AnyComponent => file.exports.default as AnyComponent;

/** Unlike JSX, this adds no fragment around a single part, which keeps payloads small. */
export function together(...parts: ReactNode[]): ReactNode {
  const present = parts.filter((part) => part !== undefined);
  return present.length === 1 ? present[0] : createElement(Fragment, null, ...present);
}

/** Whether the layout of `folder`, or one above it, links this stylesheet. Those are on screen with all below them. */
function isLinked(href: string, folder: Segment | undefined): boolean {
  const styles = folder?.module.files.layout?.styles;
  return folder !== undefined && ((Array.isArray(styles) && styles.includes(href)) || isLinked(href, folder.parent));
}

function stylesOf({ styles }: AppFile, inside: Segment | undefined): ReactNode {
  if (!Array.isArray(styles)) return createElement(styles);
  const nonce = currentScope()?.visit?.nonce;
  const link = (href: string): ReactNode => (
    <link rel="stylesheet" href={href} precedence="app" {...(nonce && { nonce })} />
  );
  const own = styles.filter((href) => !isLinked(href, inside));
  return own.length > 0 ? together(...own.map(link)) : undefined;
}

function element(file: AppFile, inside: Segment | undefined, props?: Record<string, unknown>): ReactNode {
  return together(fontsOf(file.path), stylesOf(file, inside), createElement(componentOf(file), props));
}

/** An error file is a component that the browser calls, so its styles travel beside it. */
export function errorView(file: AppFile | undefined, inside?: Segment): OutletProps["error"] {
  return file && { View: componentOf(file), styles: stylesOf(file, inside) };
}

function folderUi(segment: Segment, route: PageRoute): ReactNode {
  const { module, place, parent } = segment;
  const { files, outlets } = module;
  const shared: OutletProps = {};
  if (files.template) shared.template = element(files.template, segment, { children: <TemplateContent /> });
  if (files.loading) shared.loading = { ui: element(files.loading, segment) };
  if (files.error) shared.error = errorView(files.error, segment);

  const access: OutletProps["access"] = {};
  for (const status of [404, 403, 401] as const) {
    const file = files[ACCESS_ROLES[status]];
    // The page of the route that answers unknown URLs is this same file.
    if (file && route.id !== NOT_FOUND_ID) access[status] = { ui: element(file, segment) };
  }
  const main: OutletProps = { ...shared };
  if (Object.keys(access).length > 0) main.access = access;
  if (place === route.root) main.root = true;

  if (!files.layout) return <Outlet {...main} />;
  const slots = Object.keys(outlets).map((name) => [
    name,
    createElement(Outlet, name === "children" ? main : { ...shared, name }),
  ]);
  return element(files.layout, parent, { ...Object.fromEntries(slots), params: paramsProp(segment) });
}

function MissingDefault(): never {
  throw signalError({ kind: "access", status: 404 });
}

function leafUi(segment: Segment, route: PageRoute, search: string | undefined): ReactNode {
  const { module, parent } = segment;
  const { page } = module.files;
  if (isUnmatched(module)) return page ? element(page, parent, { params: paramsProp(segment) }) : <MissingDefault />;
  if (route.id === NOT_FOUND_ID) {
    const content = page ? element(page, parent) : <StatusPage status={404} />;
    const needsDocument = route.root === NOT_FOUND_ID && !page?.path.includes("/global-not-found.");
    return needsDocument ? createElement("html", null, createElement("body", null, content)) : content;
  }
  const Page = componentOf(page!);
  if (!isClientReference(Page))
    return element(page!, parent, { params: paramsProp(segment), searchParams: searchParamsProp(search) });
  const params = hasOpenParams(segment) ? paramsProp(segment) : segment.params;
  const query = search === undefined ? undefined : queryOf(search);
  return together(
    fontsOf(page!.path),
    stylesOf(page!, parent),
    <ClientPage Page={Page} params={params} query={query} />,
  );
}

/** `search` is the route's query, and absent in a cacheable render. */
export function segmentUi(segment: Segment, route: PageRoute, search: string | undefined): ReactNode {
  return isLeaf(segment.module) ? leafUi(segment, route, search) : folderUi(segment, route);
}
