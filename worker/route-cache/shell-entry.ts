import type { Content } from "../../protocol/cache/content.ts";
import type { TreeNode } from "../../protocol/segments.ts";
import type { Data } from "../request/fill.ts";

/** Its parts are the HTML up to the holes, the Flight stream without them, and one for each piece of data. */
export interface ShellMeta {
  kind: "shell";
  status: number;
  tree: TreeNode;
  /** For `useId`, which must give the same ids when the holes are rendered. */
  identifierPrefix: string;
  /** React's note of where the holes are, as JSON. Absent if the HTML has none. */
  postponed?: string;
  /** A prefetch gets further than the shell if it knows the visitor, or else the URL of one link. */
  gainsFrom?: "visitor" | "link";
  /** What the shell was rendered from. The holes are rendered from the same, so that the two fit. */
  data: [key: string, facts: Omit<Data, "parts">][];
}

type Stored = Pick<Content<ShellMeta>, "meta" | "parts">;

export function packShell(
  meta: Omit<ShellMeta, "kind" | "data">,
  html: Uint8Array,
  flight: Uint8Array,
  data: Map<string, Data>,
): Stored {
  const facts = [...data].map(([key, { meta, tags, life }]): ShellMeta["data"][number] => [key, { meta, tags, life }]);
  const bytes = [...data.values()].map(({ parts }) => parts[0] as Uint8Array);
  return { meta: { kind: "shell", ...meta, data: facts }, parts: [html, flight, ...bytes] };
}

export function dataOfShell({ meta, parts }: Stored): Map<string, Data> {
  return new Map(meta.data.map(([key, facts], index) => [key, { ...facts, parts: parts.slice(index + 2, index + 3) }]));
}
