// Measures selvage on generated apps, and on the same apps at ten times the size.
import { readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { libraryApp, pagesApp, routesApp, writeApp } from "./generate.mjs";
import { load } from "./load.mjs";
import { isolateMb, peakMemoryMb } from "./memory.mjs";
import { loadDeployment } from "./server.mjs";
import { build } from "./workspace.mjs";

const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

async function get(url) {
  const response = await fetch(url);
  if (response.status !== 200) throw new Error(`${url} answered ${response.status}`);
  return Buffer.from(await response.arrayBuffer());
}

async function withServer(deployment, use, options) {
  const server = await deployment.start(options);
  return use(server).finally(server.stop);
}

async function firstLoadKb({ siteUrl }, path) {
  const scripts = new Set(String(await get(siteUrl + path)).match(/(?<=(?:src|href)=")[^"]+\.js/g));
  const sizes = await Promise.all([...scripts].map(async (src) => gzipSync(await get(siteUrl + src)).length));
  return sizes.reduce((sum, size) => sum + size, 0) / 1000;
}

async function serveAll(server, paths, requests) {
  let next = 0;
  const work = async () => {
    while (next < requests) await get(server.workerUrl + paths[next++ % paths.length]);
  };
  await Promise.all(Array.from({ length: 8 }, work));
  return isolateMb(server.inspectorUrl);
}

async function prepare(app, options) {
  console.error(`building ${app.name}`);
  const scratch = join(options.scratch, "growth", app.name.replace(" ", "-"));
  writeApp(app, join(scratch, "source"));
  const built = build("selvage", { ...options, scratch, reuse: [], app: join(scratch, "source") });
  const folder = dirname(built.config);
  const assets = readdirSync(join(folder, ".selvage/assets"), { recursive: true, withFileTypes: true });
  const figures = {
    "build: wall s": built.time.wallSeconds,
    "build: peak MB": await peakMemoryMb(join(folder, "node_modules/.bin/selvage"), ["build"], copyOf(app, folder)),
    "asset files": assets.filter((entry) => entry.isFile()).length,
  };
  const deployment = await loadDeployment(built, options.tools);
  return { app, figures: { ...figures, "Worker: gzip kB": deployment.size.gzipBytes / 1000 }, deployment };
}

/** A second build must not replace the output that is being served. */
function copyOf(app, folder) {
  writeApp({ files: { ...app.files, "package.json": "{}" } }, join(folder, "copy"));
  return join(folder, "copy");
}

/** The two sizes take turns, so that the machine's moods meet both. */
async function inTurns(pair, name, rounds, measure) {
  const samples = pair.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, contender] of pair.entries()) samples[index].push(await measure(contender));
  }
  pair.forEach(({ figures }, index) => (figures[name] = median(samples[index])));
}

export async function measurePair(apps, options) {
  const pair = [await prepare(apps[0], options), await prepare(apps[1], options)];
  for (const contender of pair) contender.server = await contender.deployment.start();
  try {
    await inTurns(pair, "first-load JavaScript: gzip kB", 1, ({ server, app }) => firstLoadKb(server, app.dynamic));
    for (const kind of ["cached", "dynamic"]) {
      const run = ({ server, app }, seconds) =>
        load({ origin: server.workerUrl, path: app[kind], server, seconds }, options.tools);
      for (const contender of pair) await run(contender, 4);
      await inTurns(pair, `CPU ms/request: ${kind}`, 9, async (contender) => (await run(contender, 1)).cpuMs);
    }
  } finally {
    await Promise.all(pair.map(({ server }) => server.stop()));
  }
  await inTurns(pair, "start-up CPU ms, before any request", 7, ({ deployment }) =>
    withServer(deployment, async (server) => server.cpuMs()),
  );
  for (const kind of ["cached", "dynamic"]) {
    await inTurns(pair, `first request CPU ms: ${kind}`, 7, ({ deployment, app }) =>
      withServer(deployment, async (server) => {
        const before = server.cpuMs();
        await get(server.workerUrl + app[kind]);
        return server.cpuMs() - before;
      }),
    );
    await inTurns(pair, `cold start CPU ms: ${kind}`, 7, ({ deployment, app }) =>
      withServer(deployment, (server) => get(server.workerUrl + app[kind]).then(server.cpuMs)),
    );
  }
  const { app, figures, deployment } = pair[1];
  if (app.paths) {
    const measure = async (server) => {
      figures["isolate MB: after every page"] = await serveAll(server, app.paths, app.paths.length);
      figures["isolate MB: 100,000 requests later"] = await serveAll(server, app.paths, 100_000);
    };
    await withServer(deployment, measure, { inspect: true });
  }
  return pair;
}

export async function growth(options) {
  const pairs = [
    await measurePair([100, 1000].map(routesApp), options),
    await measurePair([1000, 10_000].map(pagesApp), options),
    await measurePair([1, 36_000].map(libraryApp), options),
  ];
  const tables = pairs.map(([small, large]) => {
    const cell = (value) => (value === undefined ? "-" : Number(value.toPrecision(3)));
    const rows = Object.entries(large.figures).map(([name, value]) => {
      const before = small.figures[name];
      return `| ${name} | ${cell(before)} | ${cell(value)} | ${cell(before && value / before)} |`;
    });
    return [`| | ${small.app.name} | ${large.app.name} | ratio |`, "| --- | --- | --- | --- |", ...rows].join("\n");
  });
  return tables.join("\n\n");
}
