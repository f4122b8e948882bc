import { mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { install, readJson, root, run } from "./toolchain.js";

const { quick } = parseArgs({ options: { quick: { type: "boolean" } } }).values;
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

async function parity() {
  const file = join(reports, "parity.json");
  const code = await run("node", ["test/parity/run.js", "--report", file]);
  const report = readJson(file);
  count(code, report?.passed, report?.failed);
}

await install();
rmSync(reports, { recursive: true, force: true });
mkdirSync(reports);

await check("prettier", "--check", "--log-level=warn", ".");
await check("oxlint", "--deny-warnings");
await check("tsc", "-b");
if (quick) {
  await vitest("--project=unit", "--project=worker");
} else {
  await check("publint", "--strict");
  await vitest();
  await parity();
}

console.log(`\n${total.passed} passed, ${total.failed} failed`);
process.exitCode = total.failed === 0 ? 0 : 1;
