// A small site for the planner's tests: a root layout with a modal slot, and an honest server for it.
import { firstView } from "../../client/planner/first-view.ts";
import { normalizePath } from "../../protocol/path.ts";

export const ENVELOPE = {
  schemaVersion: 1,
  graphVersion: "g",
  deploymentVersion: "d",
  rootBoundaryId: "/",
  renderEpoch: 5,
};
export const PATHS = ["/feed", "/feed/saved", "/caf%C3%A9", "/item/1", "/item/2", "/closed"];

const page = { name: "_page", content: "sent" };
const folder = (name, children, more = {}) => ({ name, outlets: { children }, ...more });
const routeOf = (path) => `${path.replace(/\d$/, "[id]")}/page`;

/** The head for `path`. `retain` leaves shared layouts out, and a `source` in the feed intercepts items. */
export function headFor(path, { source = "", retain = false } = {}) {
  const id = /^\/item\/(\d)/.exec(path)?.[1];
  const item = (name) => folder(name, folder("[id]", page, { value: id }));
  const common = { kind: "page", envelope: ENVELOPE, path };
  if (id && source && source !== path && !source.startsWith("/item")) {
    const route = "/@modal/(.)item/[id]/page";
    const proof = {
      sourceUrl: source,
      sourceRoute: routeOf(source),
      slot: ["/", "modal"],
      targetUrl: path,
      targetRoute: route,
    };
    return { ...common, route, proof, tree: { name: "", outlets: { modal: folder("@modal", item("(.)item")) } } };
  }
  const feed = { content: retain && source.startsWith("/feed") ? "left-out" : "sent" };
  const inFeed = folder("feed", path === "/feed" ? page : folder("saved", page), feed);
  const children = id ? item("item") : path.startsWith("/feed") ? inFeed : folder(decodeURI(path.slice(1)), page);
  const modal =
    path === "/closed" ? folder("@modal", folder("closed", page)) : { name: "_default@modal", content: "sent" };
  const tree = { name: "", content: retain ? "left-out" : "sent", outlets: { children, modal } };
  return { ...common, route: routeOf(path), tree };
}

export function visibleAt(path) {
  const view = firstView(headFor(normalizePath(path)), path, "document");
  return { view, ticket: 1, generation: 0, site: { origin: "https://site.test", basePath: "" } };
}

export function askFor(visible, href, more = {}) {
  const origin = { href, source: visible.view.page.path };
  return {
    ticket: visible.ticket,
    href,
    origin,
    isHinted: true,
    bfcacheId: `id${visible.ticket}`,
    redirects: 0,
    ...more,
  };
}
