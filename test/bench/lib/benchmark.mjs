// The order of a run: build, verify, load, browser, cold starts. Timed rounds alternate between the targets.
import { availableParallelism, loadavg } from "node:os";
import { measureInBrowser } from "./browser.mjs";
import { load } from "./load.mjs";
import { get, routes, sample, verify, verifyAgain } from "./routes.mjs";
import { loadDeployment } from "./server.mjs";
import { targets } from "./targets.mjs";
import { build, timeBuild } from "./workspace.mjs";

const plans = {
  full: { warmUp: { seconds: 5, maxRequests: 3000 }, round: { seconds: 1 }, rounds: 5, coldStarts: 9, builds: 5 },
  quick: { warmUp: { seconds: 1, maxRequests: 1000 }, round: { seconds: 0.3 }, rounds: 3, coldStarts: 3, builds: 1 },
};
const coldRoutes = routes.filter(({ name }) => ["static", "dynamic, small"].includes(name));

const progress = (message) => console.error(`[${(performance.now() / 1000).toFixed(0).padStart(4)} s] ${message}`);
const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
const medians = (samples) => ({
  ...Object.fromEntries(Object.keys(samples[0]).map((key) => [key, median(samples.map((sample) => sample[key]))])),
  samples,
});

/** Runs a step for each contender in turn, and names the contender if it fails. */
async function each(contenders, step) {
  const results = [];
  for (const contender of contenders) {
    try {
      results.push(await step(contender));
    } catch (cause) {
      throw new Error(`${contender.name}: ${cause.message} (Worker log: ${contender.deployment.log})`, { cause });
    }
  }
  return results;
}

/** Repeats a measurement in interleaved rounds, and returns each contender's medians. */
async function interleave(contenders, rounds, measure) {
  const table = [];
  for (let round = 0; round < rounds; round++) table.push(await each(contenders, measure));
  return contenders.map((_, index) => medians(table.map((row) => row[index])));
}

/** Static assets go through the assets router, and everything else straight to the Worker. */
const originFor = (contender, route, server = contender.server) =>
  contender.assets.has(route) ? server.siteUrl : server.workerUrl;

async function startAndVerify(contender) {
  const probe = await contender.deployment.startAssetsOnly();
  try {
    for (const route of routes) {
      const response = await get(probe.siteUrl, route);
      await response.arrayBuffer();
      if (response.status === 200) contender.assets.add(route);
    }
  } finally {
    await probe.stop();
  }
  contender.server = await contender.deployment.start();
  for (const route of routes) contender.verified.set(route, await verify(originFor(contender, route), route));
}

async function measureRoute(contenders, route, plan, tools) {
  const run = (contender, limits) =>
    load({ origin: originFor(contender, route), path: route.path, server: contender.server, ...limits }, tools);
  await each(contenders, (contender) => run(contender, plan.warmUp));
  const timings = await interleave(contenders, plan.rounds, (contender) => run(contender, plan.round));
  await each(contenders, (contender) => verifyAgain(originFor(contender, route), route, contender.verified.get(route)));
  contenders.forEach(({ figures, assets, verified }, index) => {
    figures.routes[route.name] = { asset: assets.has(route), bytes: verified.get(route).bytes, ...timings[index] };
  });
}

async function coldStart(contender, route) {
  const server = await contender.deployment.start();
  try {
    const origin = originFor(contender, route, server);
    await (targets[contender.name].forgetsOnRestart
      ? sample(origin, route)
      : verifyAgain(origin, route, contender.verified.get(route)));
    return { wallMs: server.ageMs(), cpuMs: server.cpuMs() };
  } finally {
    await server.stop();
  }
}

export async function benchmark(options) {
  const { names, tools, quick } = options;
  const plan = quick ? plans.quick : plans.full;

  const buildTimes = Object.fromEntries(names.map((name) => [name, []]));
  for (let round = 1; round < plan.builds; round++) {
    for (const name of names.filter((it) => targets[it].repeatsBuild && !options.reuse.includes(it))) {
      progress(`timing a build of ${name}`);
      buildTimes[name].push(timeBuild(name, options));
    }
  }

  const contenders = [];
  for (const name of names) {
    progress(`building ${name}`);
    const built = build(name, options);
    const deployment = await loadDeployment(built, tools);
    const figures = {
      build: medians([...buildTimes[name], built.time]),
      size: deployment.size,
      routes: {},
      coldStart: {},
    };
    contenders.push({ name, deployment, figures, assets: new Set(), verified: new Map() });
  }

  try {
    progress("verifying responses");
    await each(contenders, startAndVerify);
    for (const route of routes) {
      progress(`loading ${route.path}`);
      await measureRoute(contenders, route, plan, tools);
    }
    await each(
      contenders.filter(({ name }) => !targets[name].serverOnly),
      async ({ name, figures, server }) => {
        progress(`browsing ${name}`);
        figures.browser = await measureInBrowser(server.siteUrl, tools);
      },
    );
  } finally {
    await Promise.all(contenders.map(({ server }) => server?.stop()));
  }

  for (const route of coldRoutes) {
    progress(`cold starts of ${route.path}`);
    const timings = await interleave(contenders, plan.coldStarts, (contender) => coldStart(contender, route));
    contenders.forEach(({ figures }, index) => (figures.coldStart[route.name] = timings[index]));
  }

  progress("done");
  return {
    setup: {
      quick,
      workerd: tools.requireFromWrangler("workerd").version,
      cores: availableParallelism(),
      loadAverage: loadavg()[1],
    },
    targets: Object.fromEntries(contenders.map(({ name, figures }) => [name, figures])),
  };
}
