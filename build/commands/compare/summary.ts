import { printable } from "../../messages/text.ts";
import type { Comparison, Difference } from "./observation.ts";

const MAX_CAUSES = 15;

export interface Cause {
  kind: Difference["kind"];
  /** What differs, on the first of its pages. */
  example: string;
  paths: string[];
}

function describe({ reference, candidate }: Difference): string {
  const [gone, come] = [reference[0], candidate[0]].map(
    (line) => line && (line.length > 100 ? `${line.slice(0, 100)}…` : line),
  );
  return gone && come ? `"${gone}" became "${come}"` : gone ? `"${gone}" is missing` : `"${come}" is new`;
}

/** Differences that read the same but for their values probably have one cause. The most common comes first. */
export function causesOf({ pages }: Comparison): Cause[] {
  const causes = new Map<string, Cause>();
  for (const { path, differences } of pages) {
    for (const difference of differences) {
      const { kind, reference, candidate } = difference;
      const example = kind === "appearance" ? candidate[0]! : describe(difference);
      const name = ["headers", "metadata"].includes(kind)
        ? (reference[0] ?? candidate[0])!.split(": ")[0]
        : example.replace(/\/\S*/g, "");
      const key = kind === "appearance" || kind === "text" ? kind : `${kind} ${name}`;
      if (!causes.has(key)) causes.set(key, { kind, example, paths: [] });
      causes.get(key)!.paths.push(path);
    }
  }
  return [...causes.values()].sort((a, b) => b.paths.length - a.paths.length);
}

export const countOf = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

export function verdictOf({ pages, unvisited }: Comparison): string {
  const differing = pages.filter(({ differences }) => differences.length > 0).length;
  const verdict =
    differing === 0
      ? `No difference on ${countOf(pages.length, "page")}.`
      : `${differing} of ${countOf(pages.length, "page")} ${differing === 1 ? "differs" : "differ"}.`;
  return unvisited > 0 ? `${verdict} The limit left out ${countOf(unvisited, "more URL")}.` : verdict;
}

export function summaryOf(comparison: Comparison): string {
  const causes = causesOf(comparison);
  const lines = causes
    .slice(0, MAX_CAUSES)
    .flatMap(({ kind, example, paths }) => [
      `${kind}: ${example}`,
      `  on ${paths.slice(0, 3).join(", ")}${paths.length > 3 ? ` and ${paths.length - 3} more` : ""}`,
    ]);
  if (causes.length > MAX_CAUSES) lines.push(`The report has ${countOf(causes.length - MAX_CAUSES, "more cause")}.`);
  return [...lines, verdictOf(comparison)].map(printable).join("\n");
}
