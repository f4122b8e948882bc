import { FOREVER } from "../../../protocol/cache/life.ts";
import type { RouteRecord } from "../../../protocol/route-table.ts";
import { dynamicReasonOf, type Finding } from "./render-routes.ts";

const UNITS = [
  [86_400, "d"],
  [3600, "h"],
  [60, "min"],
] as const;

function duration(seconds: number): string {
  const [size, unit] = UNITS.find(([length]) => seconds % length === 0) ?? [1, "s"];
  return `${seconds / size} ${unit}`;
}

function describe(finding: Finding, hasParams: boolean): [mode: string, detail: string] {
  const reason = dynamicReasonOf(finding);
  if (reason && finding.shells.length > 0) return ["partial", "one shell for all params"];
  if (reason) return ["dynamic", reason];

  const { verdicts, options, isClosed } = finding;
  const lives = verdicts.flatMap((verdict) => ("life" in verdict ? [verdict.life.revalidate] : []));
  const revalidate = lives.reduce((least, life) => Math.min(least, life), options.revalidate || FOREVER);
  const deferred = verdicts.find((verdict) => verdict.kind === "deferred");
  const dynamic = verdicts.filter(({ kind }) => kind === "dynamic").length;
  const details = [
    revalidate < FOREVER && `every ${duration(revalidate)}`,
    hasParams && `${lives.length} prerendered`,
    dynamic > 0 && `${dynamic} dynamic`,
    hasParams && (isClosed ? "others are 404" : "others on first request"),
    deferred && `uses ${deferred.binding}, so rendered on first request`,
  ];
  const isPartial = verdicts.some(({ kind }) => kind === "partial");
  return [isPartial ? "partial" : revalidate < FOREVER ? "revalidated" : "static", details.filter(Boolean).join(", ")];
}

/** Says for each route whether it is static, revalidated or dynamic, and why. */
export function routeTable(routes: RouteRecord[], findings: Finding[]): string {
  const byId = new Map(findings.map((finding) => [finding.routeId, finding]));
  const rows = routes
    .map((route) => {
      const name = route.kind === "page" && route.intercepts ? route.id.replace(/\/page$/, "") : route.pattern;
      return [name, ...describe(byId.get(route.id) as Finding, route.pattern.includes("/["))] as const;
    })
    .sort(([first], [second]) => (first < second ? -1 : 1));
  const width = rows.reduce((widest, [name]) => Math.max(widest, Math.min(name.length, 60)), 0);
  return rows
    .map(([name, mode, detail]) => `  ${name.padEnd(width)}  ${mode.padEnd(11)}  ${detail}`.trimEnd())
    .join("\n");
}
