import { escapeHtml } from "../../messages/text.ts";

export interface Section {
  title: string;
  /** Of all its files, in bytes. */
  gzip: number;
  /** Minified bytes by package or file, the largest first. */
  items: [label: string, bytes: number][];
}

const MAX_ROWS = 40;

const STYLE = `
  :root { color-scheme: light dark; font: 15px/1.5 system-ui, sans-serif }
  body { max-width: 60rem; margin: 2rem auto; padding: 0 1rem }
  details { border-top: 1px solid #8884; padding: .5rem 0 }
  summary { cursor: pointer; overflow-wrap: anywhere }
  summary span { float: right }
  table { width: 100%; margin-top: .5rem; table-layout: fixed }
  td { overflow-wrap: anywhere }
  td:nth-child(2) { width: 6rem; text-align: right; font-variant-numeric: tabular-nums }
  meter { width: 95%; float: right }`;

const kilobytes = (bytes: number) => `${(bytes / 1000).toFixed(1)} kB`;
const sum = (items: Section["items"]) => items.reduce((total, [, bytes]) => total + bytes, 0);

function renderSection({ title, gzip, items }: Section, index: number): string {
  const rest = items.slice(MAX_ROWS);
  const shown = [
    ...items.slice(0, MAX_ROWS),
    ...(rest.length > 0 ? [[`${rest.length} others`, sum(rest)] as const] : []),
  ];
  const total = sum(items);
  const rows = shown.map(
    ([label, bytes]) =>
      `<tr><td>${escapeHtml(label)}<td>${kilobytes(bytes)}<td><meter value="${(bytes / total).toFixed(3)}"></meter>`,
  );
  const summary = `<summary>${escapeHtml(title)} <span>${kilobytes(total)}, ${kilobytes(gzip)} gzip</span></summary>`;
  return `<details${index === 0 ? " open" : ""}>${summary}<table>${rows.join("")}</table></details>`;
}

export function renderReport(worker: Section[], routes: Section[]): string {
  return [
    `<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">`,
    `<title>Bundle sizes</title><style>${STYLE}</style><h1>Bundle sizes</h1>`,
    "<p>Minified JavaScript. A file's size is divided among its modules by their size before minifying.",
    "<h2>The Worker</h2>",
    ...worker.map(renderSection),
    "<h2>What the browser loads for each route</h2>",
    ...routes.map(renderSection),
  ].join("\n");
}
