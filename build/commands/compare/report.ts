import { escapeHtml } from "../../messages/text.ts";
import type { Comparison, PageResult } from "./observation.ts";
import { causesOf, countOf, verdictOf } from "./summary.ts";

const MAX_LINES = 30;
const STYLE = `
  :root { color-scheme: light dark; font: 15px/1.5 system-ui, sans-serif }
  body { max-width: 90rem; margin: 2rem auto; padding: 0 1.5rem; overflow-wrap: anywhere }
  h2 { border-top: 1px solid #8884; margin-top: 2rem; padding-top: 1rem; font: 600 1.1rem ui-monospace, monospace }
  table { width: 100%; table-layout: fixed; border-collapse: collapse }
  th, td { text-align: left; vertical-align: top; padding: .25rem .5rem }
  tr > :first-child { width: 7rem }
  del, ins { display: block; text-decoration: none; padding: 0 .3rem; background: #f003 }
  ins { background: #0b03 }
  .pictures { display: grid; grid-template-columns: repeat(3, 1fr); gap: 1rem; max-height: 85vh; overflow: auto; margin-top: 1rem }
  figure { margin: 0 } figcaption { font-weight: 600 } img { width: 100%; outline: 1px solid #8884; outline-offset: -1px }`;

function listed(lines: string[], tag: string): string {
  const rest = lines.length > MAX_LINES ? `and ${lines.length - MAX_LINES} more` : "";
  return (
    lines
      .slice(0, MAX_LINES)
      .map((line) => `<${tag}>${escapeHtml(line.slice(0, 600))}</${tag}>`)
      .join("") + rest
  );
}

function renderPage({ path, differences, pictures }: PageResult, index: number): string {
  const rows = differences.map(
    ({ kind, reference, candidate }) => `<tr><th>${kind}<td>${listed(reference, "del")}<td>${listed(candidate, "ins")}`,
  );
  const captions = { reference: "Reference", candidate: "Candidate", marked: "Differences, in red" };
  const figures = Object.entries(captions).flatMap(([name, caption]) => {
    const source = pictures?.[name as keyof typeof captions];
    return source
      ? `<figure><figcaption>${caption}</figcaption><img alt="${caption}" loading="lazy" src="${source}"></figure>`
      : [];
  });
  return `<h2 id="page-${index}">${escapeHtml(path)}</h2><table><tr><th><th>Only in the reference<th>Only in the candidate${rows.join("")}</table><div class="pictures">${figures.join("")}</div>`;
}

/** One file that needs nothing else, and can run nothing. */
export function renderComparison(comparison: Comparison): string {
  const differing = comparison.pages.filter(({ differences }) => differences.length > 0);
  const alike = comparison.pages.filter(({ differences }) => differences.length === 0);
  const causes = causesOf(comparison).map(({ kind, example, paths }) => {
    const first = differing.findIndex(({ path }) => path === paths[0]);
    return `<li><b>${kind}</b>: ${escapeHtml(example)}, on <a href="#page-${first}">${countOf(paths.length, "page")}</a>`;
  });
  return [
    `<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">`,
    `<meta http-equiv="content-security-policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">`,
    `<title>Comparison</title><style>${STYLE}</style><h1>${verdictOf(comparison)}</h1>`,
    `<p>The reference is ${escapeHtml(comparison.reference)}, and the candidate ${escapeHtml(comparison.candidate)}.<ul>${causes.join("")}</ul>`,
    ...differing.map(renderPage),
    `<h2>Alike</h2><ul>${alike.map(({ path }) => `<li>${escapeHtml(path)}`).join("")}</ul>`,
  ].join("\n");
}
