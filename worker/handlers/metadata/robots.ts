import type { OneOrMany, Robots } from "../../../types/metadata.d.ts";
import { listOf } from "../../render/metadata/values.ts";

/** A line break in a value would start a directive of its own. */
function directives(fields: Record<string, OneOrMany<string | number> | undefined>): string {
  const lines = Object.entries(fields).flatMap(([name, values]) => listOf(values).map((value) => `${name}: ${value}`));
  return lines.map((line) => `${line.replace(/[\r\n]+/g, " ")}\n`).join("");
}

export function robotsText({ rules, host, sitemap }: Robots): string {
  const groups = listOf(rules).map(({ userAgent = "*", allow, disallow, crawlDelay, other }) => {
    const standard = { "User-Agent": userAgent, Allow: allow, Disallow: disallow, "Crawl-delay": crawlDelay };
    return `${directives(standard)}${directives(other ?? {})}\n`;
  });
  return groups.join("") + directives({ Host: host, Sitemap: sitemap });
}
