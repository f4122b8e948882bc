import { mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { install, readJson, root, run } from "./toolchain.js";

const { quick, libraries } = parseArgs({
  options: { quick: { type: "boolean" }, libraries: { type: "boolean" } },
}).values;
const reports = join(root, "test-results");
const total = { passed: 0, failed: 0 };

async function check(command, ...args) {
  console.log(`\n> ${command} ${args.join(" ")}`);
  total[(await run(command, args)) === 0 ? "passed" : "failed"] += 1;
}

/** A runner that fails without blaming a test still counts as one failure. */
function count(exitCode, passed = 0, failed = 0) {
  total.passed += passed;
  total.failed += exitCode === 0 ? failed : Math.max(failed, 1);
}

async function vitest(...flags) {
  const file = join(reports, "vitest.json");
  const code = await run("vitest", ["run", "--reporter=default", "--reporter=json", `--outputFile=${file}`, ...flags]);
  const report = readJson(file);
  count(code, report?.numPassedTests, report?.numFailedTests);
}

async function browserSpecs(script, ...args) {
  const file = join(reports, "browser.json");
  rmSync(file, { force: true });
  const code = await run("node", [script, "--report", file, ...args]);
  const report = readJson(file);
  count(code, report?.passed, report?.failed);
}

await install();
rmSync(reports, { recursive: true, force: true });
mkdirSync(reports);

async function staticChecks() {
  await check("prettier", "--check", "--log-level=warn", ".");
  await check("oxlint", "--deny-warnings");
  await check("tsc", "-b");
}

if (libraries) {
  await browserSpecs("test/parity/run.js", "--apps", "test/libraries");
  await browserSpecs("test/libraries/templates.js");
} else if (quick) {
  await staticChecks();
  await vitest("--project=unit", "--project=worker");
} else {
  await staticChecks();
  await check("publint", "--strict");
  await vitest();
  await browserSpecs("test/parity/run.js");
  await browserSpecs("test/parity/run.js", "--apps", "test/libraries", "intl", "state");
}

console.log(`\n${total.passed} passed, ${total.failed} failed`);
process.exitCode = total.failed === 0 ? 0 : 1;
