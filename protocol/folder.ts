export type ParamKind = "dynamic" | "catch-all" | "optional-catch-all";

/** What the name of a folder in `app/` means for URLs. */
export type Folder = { kind: "group" | "slot" } | { kind: "static"; text: string } | { kind: ParamKind; param: string };

const INTERCEPTION_MARKER = /^(?:\(\.\.\.\)|\(\.\)|(?:\(\.\.\))+)/;

/** The leading `(.)`, `(..)`, `(..)(..)` or `(...)` of a folder name, or "". */
export function interceptionMarker(name: string): string {
  return INTERCEPTION_MARKER.exec(name)?.[0] ?? "";
}

export function parseFolder(name: string): Folder {
  const bare = name.slice(interceptionMarker(name).length);
  if (bare.startsWith("@")) return { kind: "slot" };
  if (bare.startsWith("(") && bare.endsWith(")")) return { kind: "group" };
  return parseUrlSegment(bare);
}

/** Reads one segment of a route pattern, which holds no groups, slots or markers. */
export function parseUrlSegment(name: string): Exclude<Folder, { kind: "group" | "slot" }> {
  if (name.startsWith("[[...") && name.endsWith("]]")) return { kind: "optional-catch-all", param: name.slice(5, -2) };
  if (name.startsWith("[...") && name.endsWith("]")) return { kind: "catch-all", param: name.slice(4, -1) };
  if (name.startsWith("[") && name.endsWith("]")) return { kind: "dynamic", param: name.slice(1, -1) };
  return { kind: "static", text: decodeFolderName(name) };
}

function decodeFolderName(name: string): string {
  try {
    return decodeURIComponent(name);
  } catch {
    // A name such as "100%" is no escape, and stands for itself.
    return name;
  }
}
