// What selvage must reach in a full run, as the table of docs/performance.md.
import { targets } from "./targets.mjs";

const cpu =
  (...routes) =>
  (figures) =>
    Math.max(...routes.map((route) => figures.routes[route].cpuMs));
const coldStart = (route) => (figures, floor) => figures.coldStart[route].cpuMs - floor.coldStart[route].cpuMs;
const inBrowser = (pick) => (figures) => figures.browser && pick(figures.browser);
const kB = ({ gzipBytes }) => gzipBytes / 1000;
const idleOnHome = ({ firstLoad }) => firstLoad.prefetch;
const idleOnDocs = ({ navigations }) => navigations["docs to docs"].idlePrefetch;
const awaited = (name) => inBrowser(({ navigations }) => kB(navigations[name].blocking));

/** Each limit is a multiple of the floor's figure or of the better peer's, or `most` in the row's unit. */
const ROWS = [
  ["CPU, static page", "ms", cpu("static"), { floor: 2, peer: 0.2 }],
  ["CPU, ISR page", "ms", cpu("ISR, built", "ISR, on demand"), { floor: 2, peer: 0.2 }],
  ["CPU, JSON handler", "ms", cpu("JSON handler"), { peer: 0.25 }],
  ["CPU, small dynamic page", "ms", cpu("dynamic, small"), { floor: 1.25, peer: 0.4 }],
  ["CPU, dynamic page with a sidebar", "ms", cpu("dynamic, sidebar"), { peer: 0.55 }],
  ["CPU, large dynamic page", "ms", cpu("dynamic, large"), { floor: 1.1 }],
  ["Cold start CPU above the floor's, cached", "ms", coldStart("static"), { peer: 0.5 }],
  ["Cold start CPU above the floor's, dynamic", "ms", coldStart("dynamic, small"), { peer: 0.5 }],
  ["First-load JavaScript, gzip", "kB", inBrowser(({ firstLoad }) => kB(firstLoad.scripts)), { most: 88 }],
  ["First document, gzip", "kB", inBrowser(({ firstLoad }) => kB(firstLoad.document)), { peer: 1 }],
  ["Worker, gzip", "kB", ({ size }) => kB(size), { peer: 0.6 }],
  ["Build, with `init` and prerendering", "s", ({ build }) => build.wallSeconds, { peer: 0.75 }],
  ["Idle prefetch on the home page, requests", "", inBrowser((it) => idleOnHome(it).requests), { peer: 1 }],
  ["Idle prefetch on the home page", "kB", inBrowser((it) => kB(idleOnHome(it))), { peer: 1 }],
  ["Idle prefetch on a docs page, requests", "", inBrowser((it) => idleOnDocs(it).requests), { peer: 1 }],
  ["Idle prefetch on a docs page", "kB", inBrowser((it) => kB(idleOnDocs(it))), { peer: 1 }],
  ["Bytes that a navigation waits for, static", "kB", awaited("docs to docs, prefetch off"), { peer: 1 }],
  ["Bytes that a navigation waits for, dynamic", "kB", awaited("docs to dynamic"), { peer: 1 }],
];

const shown = (value, unit) =>
  value ? `${value >= 100 || !unit ? value.toFixed(0) : value.toPrecision(3)} ${unit}`.trim() : "";

/** Needs the figures of every target. */
export function formatLimits({ targets: results }) {
  const names = Object.keys(targets);
  const rows = ROWS.map(([label, unit, read, limits]) => {
    const values = Object.fromEntries(names.map((name) => [name, read(results[name], results.floor)]));
    const peer = Math.min(...names.filter((name) => targets[name].peer).map((name) => values[name]));
    const checks = Object.entries(limits).map(([kind, limit]) => {
      const result = values.selvage / { peer, floor: values.floor, most: 1 }[kind];
      const [target, reached] =
        kind === "most" ? [`${limit} ${unit}`, shown(result, unit)] : [`${limit}× ${kind}`, `${result.toFixed(2)}×`];
      return { target, reached: result <= limit ? reached : `**${reached}, missed**` };
    });
    const list = (field) => checks.map((check) => check[field]).join(", ");
    return [label, ...names.map((name) => shown(values[name], unit)), list("target"), list("reached")];
  });
  const head = ["Measure", ...names, "Target", "Result"];
  return [head, head.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}
