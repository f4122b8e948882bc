import type { Captures, Matcher } from "./match.ts";

/** The parts of a `destination`. Each may hold `:name` placeholders. */
export interface Destination {
  /** "" for a path of the app. */
  origin: string;
  pathname: string;
  search: string;
  hash: string;
}

export interface HeaderRule extends Matcher {
  headers: { key: string; value: string }[];
}

export interface RewriteRule extends Matcher {
  destination: Destination;
}

export interface RedirectRule extends RewriteRule {
  status: number;
}

export const PLACEHOLDER = /(\/?)(?<!\\):([a-z_]\w*)(?:\([^)]*\))?([*+]?)/gi;
const DOT_SEGMENT = /\/(?:\.|%2e){1,2}(?:\/|$)/i;

type Encode = (text: string, isEncoded: boolean) => string;

const forQuery: Encode = (text, isEncoded) => encodeURIComponent(isEncoded ? decodeLeniently(text) : text);
const forPath: Encode = (text, isEncoded) => (isEncoded ? text : encodeURIComponent(text).replaceAll("%2F", "/"));
const forHeader: Encode = (text) => text.replace(/[^ -~]+/g, encodeURIComponent);

/** A custom pattern can cut an escape in two. */
function decodeLeniently(text: string): string {
  return new URLSearchParams(`=${text.replace(/[+&]/g, encodeURIComponent)}`).get("") ?? "";
}

function fill(template: string, captures: Captures, encode: Encode): string {
  const filled = template.replace(PLACEHOLDER, (placeholder, slash: string, name: string) => {
    const capture = captures.get(name);
    if (!capture) return placeholder;
    return capture.text === "" ? "" : slash + encode(capture.text, capture.isEncoded);
  });
  return filled.replace(/\\([:(){}*+?])/g, "$1");
}

export function fillHeader(template: string, captures: Captures): string {
  return template.includes(":") ? fill(template, captures, forHeader) : template;
}

export function placeholdersIn(template: string): string[] {
  return [...template.matchAll(PLACEHOLDER)].map((match) => match[2] ?? "");
}

/**
 * Where a rule leads, with the request's query merged in. Undefined if what the visitor sent would lead elsewhere than
 * the rule's author wrote: to another host, or up and out of the destination's folder.
 */
export function fillDestination(to: Destination, captures: Captures, search: string): Destination | undefined {
  const isHostLabel = (name: string) => /^[\w.-]*$/.test(captures.get(name)?.text ?? "");
  if (!placeholdersIn(to.origin).every(isHostLabel)) return undefined;
  const pathname = fill(to.pathname, captures, forPath).replace(/^\/{2,}/, "/");
  if (DOT_SEGMENT.test(pathname)) return undefined;
  return {
    origin: fill(to.origin, captures, forPath),
    pathname: pathname || (to.pathname === "" ? "" : "/"),
    search: mergeQueries(search, fill(to.search, captures, forQuery)),
    hash: fill(to.hash, captures, forPath),
  };
}

/** A rewrite whose path uses none of the captures passes them all on in the query. */
export function fillRewrite(to: Destination, captures: Captures, search: string): Destination | undefined {
  if (placeholdersIn(to.origin + to.pathname).some((name) => captures.has(name)))
    return fillDestination(to, captures, search);
  const pairs = [...captures].flatMap(([name, { text, isEncoded }]) => {
    if (text === "" || /^\d/.test(name)) return [];
    return (isEncoded ? text.split("/") : [text]).map((part) => `${name}=${forQuery(part, isEncoded)}`);
  });
  return fillDestination(to, captures, mergeQueries(search, pairs.length > 0 ? `?${pairs.join("&")}` : ""));
}

function mergeQueries(base: string, winner: string): string {
  if (base === "" || winner === "") return base || winner;
  const replaced = new URLSearchParams(winner);
  const kept = base
    .slice(1)
    .split("&")
    .filter((pair) => [...new URLSearchParams(pair).keys()].some((name) => !replaced.has(name)));
  return `?${[...kept, winner.slice(1)].join("&")}`;
}
