#!/usr/bin/env node
// Builds one app with every target, serves each on the same workerd and compares them. See README.md.
import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { benchmark } from "./lib/benchmark.mjs";
import { development } from "./lib/development.mjs";
import { growth } from "./lib/growth.mjs";
import { formatLimits } from "./lib/limits.mjs";
import { formatReport } from "./lib/report.mjs";
import { targets } from "./lib/targets.mjs";
import { installTools } from "./lib/workspace.mjs";

const { values: options } = parseArgs({
  options: {
    targets: { type: "string", default: Object.keys(targets).join(",") },
    project: { type: "string", default: "." },
    scratch: { type: "string", default: join(tmpdir(), "selvage-bench") },
    json: { type: "string" },
    quick: { type: "boolean", default: false },
    growth: { type: "boolean", default: false },
    dev: { type: "boolean", default: false },
    simulated: { type: "boolean", default: false },
    reuse: { type: "string", default: "" },
  },
});
const names = options.targets.split(",");
const reuse = options.reuse.split(",").filter(Boolean);
if (![...names, ...reuse].every((name) => Object.hasOwn(targets, name))) {
  throw new Error(`--targets and --reuse take a list of: ${Object.keys(targets).join(", ")}`);
}

const scratch = resolve(options.scratch);
const tools = installTools(join(scratch, "tools"));

// Wrangler and Miniflare are loaded into this process, and they need a newer Node than the system may have.
if (fs.realpathSync(tools.node) !== fs.realpathSync(process.execPath)) {
  process.exit(spawnSync(tools.node, process.argv.slice(1), { stdio: "inherit" }).status ?? 1);
}

// It is TypeScript, which only the newer Node can load.
const printSimulated = async () => console.log(await (await import("./lib/simulated.mjs")).simulated());
if (options.simulated) {
  await printSimulated();
  process.exit(0);
}

if (options.growth) {
  console.log(await growth({ scratch, tools, project: resolve(options.project) }));
  process.exit(0);
}

if (options.dev) {
  console.log(await development({ scratch, tools, project: resolve(options.project), quick: options.quick }));
  process.exit(0);
}

const results = await benchmark({
  names,
  reuse,
  scratch,
  tools,
  project: resolve(options.project),
  quick: options.quick,
});
if (options.json) fs.writeFileSync(options.json, `${JSON.stringify(results, null, 2)}\n`);
console.log(`${formatReport(results)}\n`);
if (Object.keys(targets).every((name) => names.includes(name))) console.log(`${formatLimits(results)}\n`);
if (!options.quick) await printSimulated();
