// Formats the results as a Markdown table, each figure with its ratio to the best peer.
import { targets } from "./targets.mjs";

const kB = (bytes) => bytes && bytes / 1000;
const round = (value) => (value >= 100 || Number.isInteger(value) ? value.toFixed(0) : value.toPrecision(3));

function trafficRows(label, pick) {
  return [
    { label: `${label}: requests`, value: (figures) => figures.browser && pick(figures.browser).requests },
    { label: `${label}: gzip kB`, value: (figures) => figures.browser && kB(pick(figures.browser).gzipBytes) },
  ];
}

function rowsFor(all) {
  const routes = Object.keys(all[0].routes);
  const navigations = Object.keys(all.find(({ browser }) => browser)?.browser.navigations ?? {});
  const perRoute = (title, value, extra) =>
    routes.map((route) => ({
      label: `${title}: ${route}`,
      value: (figures) => value(figures.routes[route]),
      asset: (figures) => figures.routes[route].asset,
      ...extra,
    }));
  return [
    { label: "build: wall s", value: ({ build }) => build.wallSeconds },
    { label: "build: CPU s", value: ({ build }) => build.cpuSeconds },
    { label: "Worker: raw kB", value: ({ size }) => kB(size.rawBytes) },
    { label: "Worker: gzip kB", value: ({ size }) => kB(size.gzipBytes) },
    ...Object.keys(all[0].coldStart).flatMap((route) => [
      { label: `cold start wall ms: ${route}`, value: ({ coldStart }) => coldStart[route].wallMs },
      { label: `cold start CPU ms: ${route}`, value: ({ coldStart }) => coldStart[route].cpuMs },
    ]),
    ...perRoute("CPU ms/request", ({ cpuMs }) => cpuMs),
    ...perRoute("requests/s", ({ perSecond }) => perSecond, { best: Math.max }),
    ...perRoute("response kB", ({ bytes }) => kB(bytes)),
    { label: "first load, document: gzip kB", value: ({ browser }) => kB(browser?.firstLoad.document.gzipBytes) },
    ...trafficRows("first load, JavaScript", ({ firstLoad }) => firstLoad.scripts),
    ...trafficRows("idle prefetch, home", ({ firstLoad }) => firstLoad.prefetch),
    ...trafficRows("idle prefetch, docs", (browser) => browser.navigations[navigations[0]].idlePrefetch),
    ...navigations.flatMap((name) => [
      ...trafficRows(`${name}, blocking`, (browser) => browser.navigations[name].blocking),
      ...trafficRows(`${name}, background`, (browser) => browser.navigations[name].prefetch),
    ]),
  ];
}

export function formatReport({ setup, targets: results }) {
  const [names, all] = [Object.keys(results), Object.values(results)];
  const peers = names.filter((name) => targets[name].peer).map((name) => results[name]);

  const body = rowsFor(all).flatMap(({ label, value, asset, best = Math.min }) => {
    if (all.every((figures) => value(figures) === undefined)) return [];
    const reference = peers.length > 0 && best(...peers.map(value));
    const cell = (figures) => {
      if (value(figures) === undefined) return "-";
      const ratio = reference ? ` (${(value(figures) / reference).toFixed(2)}x)` : "";
      return `${asset?.(figures) ? "*" : ""}${round(value(figures))}${ratio}`;
    };
    return [[label, ...all.map(cell)]];
  });

  const head = ["", ...names];
  const widths = head.map((_, column) => Math.max(...[head, ...body].map((row) => row[column].length)));
  const line = (row) =>
    `| ${row.map((cell, column) => (column === 0 ? cell.padEnd(widths[column]) : cell.padStart(widths[column]))).join(" | ")} |`;
  return [
    ...[head, widths.map((width) => "-".repeat(width)), ...body].map(line),
    "",
    "Ratios are to the best peer. Lower is better, except for requests/s.",
    "* A static asset: the Worker is not invoked, so this times Miniflare's assets simulator.",
    `workerd ${setup.workerd}, ${setup.cores} cores, load average ${setup.loadAverage.toFixed(1)}${setup.quick ? ", quick run" : ""}`,
  ].join("\n");
}
