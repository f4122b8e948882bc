import { interceptionMarker, parseFolder, parseUrlSegment } from "../../protocol/folder.ts";
import type { Interception } from "../../protocol/route-table.ts";
import { BuildError } from "../messages/build-error.ts";
import { type AppFolder, hasUi } from "./app-folder.ts";

/** A page or a route handler, with the URLs that its folders spell. */
export interface Endpoint {
  file: string;
  chain: AppFolder[];
  segments: string[];
  /** `segments` without the names of params, so that equal shapes answer the same URLs. */
  shape: string[];
  intercepts?: Interception;
}

const DYNAMIC = "[]";
const CATCH_ALL = "[...]";
export const OPTIONAL_CATCH_ALL = "[[...]]";
const SHAPES = { dynamic: DYNAMIC, "catch-all": CATCH_ALL, "optional-catch-all": OPTIONAL_CATCH_ALL };

export const patternOf = (segments: string[]): string => `/${segments.join("/")}`;

export function outletOf(folder: AppFolder): string {
  return parseFolder(folder.name).kind === "slot" ? folder.name.slice(1) : "children";
}

export function shapeOf(segments: string[]): string[] {
  return segments.map(parseUrlSegment).map((s) => (s.kind === "static" ? encodeURIComponent(s.text) : SHAPES[s.kind]));
}

export function urlSegments(chain: AppFolder[]): string[] {
  return chain
    .filter(({ name }) => name !== "" && !["group", "slot"].includes(parseFolder(name).kind))
    .map(({ name }) => name.slice(interceptionMarker(name).length));
}

export function describeEndpoint(file: string, chain: AppFolder[], segments = urlSegments(chain)): Endpoint {
  const intercepts = findInterception(file, chain, segments);
  checkParams(file, intercepts ? intercepts.pattern.slice(1).split("/") : segments);
  return { file, chain, segments, shape: shapeOf(segments), intercepts };
}

function checkParams(file: string, segments: string[]): void {
  const seen = new Set<string>();
  segments.forEach((name, index) => {
    const segment = parseUrlSegment(name);
    if (segment.kind === "static") return;
    if (!/^[^[\].…][^[\]]*$/.test(segment.param)) {
      throw new BuildError(`${file}: "${name}" is no valid param folder. Name it [name], [...name] or [[...name]].`);
    }
    if (seen.has(segment.param)) {
      throw new BuildError(
        `${file}: the param "${segment.param}" appears twice in this path. Rename one of its folders.`,
      );
    }
    if (segment.kind !== "dynamic" && index < segments.length - 1) {
      throw new BuildError(
        `${file}: the catch-all ${name} takes the rest of the URL, so it must be last. Move "${segments[index + 1]}" out of it.`,
      );
    }
    seen.add(segment.param);
  });
}

function findInterception(file: string, chain: AppFolder[], segments: string[]): Interception | undefined {
  const [marked, second] = chain.filter(({ name }) => interceptionMarker(name));
  if (!marked) return undefined;
  if (second)
    throw new BuildError(`${file}: a path can have one interception marker. Remove the one in "${second.name}".`);
  const above = chain.slice(0, chain.indexOf(marked));
  const marker = interceptionMarker(marked.name);
  const hostDepth = urlSegments(above).length;
  const sharedDepth = marker === "(...)" ? 0 : hostDepth - (marker.split("(..)").length - 1);
  if (sharedDepth < 0) {
    throw new BuildError(`${file}: ${marker} climbs above the root of the URL. Use (.) for a route on the same level.`);
  }
  const slot = above.findLast((folder) => outletOf(folder) !== "children");
  const owner = slot ? above[above.indexOf(slot) - 1] : above.findLast(hasUi);
  const pattern = patternOf([...segments.slice(0, sharedDepth), ...segments.slice(hostDepth)]);
  return { pattern, hostDepth, sharedDepth, owner: owner?.place ?? "/", outlet: slot ? outletOf(slot) : "children" };
}

export const isCatchAll = ({ shape }: Endpoint): boolean =>
  [CATCH_ALL, OPTIONAL_CATCH_ALL].includes(shape.at(-1) ?? "");

/** Whether a catch-all endpoint answers every URL of `shape`. */
export function covers(endpoint: Endpoint, shape: string[]): boolean {
  const prefix = endpoint.shape.slice(0, -1);
  const rest = shape[prefix.length];
  if (endpoint.shape.at(-1) === CATCH_ALL && (rest === undefined || rest === OPTIONAL_CATCH_ALL)) return false;
  return prefix.every((part, index) => {
    const other = shape[index];
    return part === other || (part === DYNAMIC && other !== undefined && !other.startsWith("["));
  });
}
