/** A rectangle on a screenshot. */
export type Box = [x: number, y: number, width: number, height: number];

/** Each is compared as a list of lines. The names are those of the summary and of `--json`. */
export const ASPECTS = [
  "status",
  "redirects",
  "headers",
  "metadata",
  "text",
  "console",
  "requests",
  "navigation",
] as const;
export type Aspect = (typeof ASPECTS)[number];

/** What one load of one URL showed. The site's own origin and the hashes in its files' names are taken out. */
export interface Observation {
  lines: Record<Aspect, string[]>;
  /** Absent for what is no page. */
  view?: { screenshot: Buffer; texts: [text: string, box: Box][] };
  /** Paths on the same site, with their queries. */
  links: string[];
  /** The one that was clicked. */
  clicked?: string;
}

export interface Difference {
  kind: Aspect | "appearance";
  /** What only the reference has, and what only the candidate has. */
  reference: string[];
  candidate: string[];
}

export interface PageResult {
  path: string;
  differences: Difference[];
  /** Data URLs, for a page that differs. */
  pictures?: { reference: string; candidate: string; marked?: string };
}

export interface Comparison {
  reference: string;
  candidate: string;
  pages: PageResult[];
  /** How many known URLs the limit left out. */
  unvisited: number;
}
