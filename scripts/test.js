import { mkdirSync, rmSync } from "node:fs";
import { join, relative } from "node:path";
import { parseArgs } from "node:util";
import { install, readJson, root, run } from "./toolchain.js";

const { quick, libraries } = parseArgs({
  options: { quick: { type: "boolean" }, libraries: { type: "boolean" } },
}).values;
const reports = join(root, "test-results");
const failures = [];
let passed = 0;

/** A runner that fails without blaming a test still counts as one failure. */
function record(runner, exitCode, passes = 0, blamed = []) {
  passed += passes;
  failures.push(...(exitCode !== 0 && blamed.length === 0 ? [`${runner} exited with ${exitCode}`] : blamed));
}

async function check(command, ...args) {
  console.log(`\n> ${command} ${args.join(" ")}`);
  const code = await run(command, args);
  record(command, code, code === 0 ? 1 : 0);
}

function failuresIn({ name, message, assertionResults }) {
  const file = relative(root, name);
  const failed = assertionResults.filter(({ status }) => status === "failed");
  const ofTests = failed.map(({ fullName, failureMessages }) => `${file} › ${fullName}\n${failureMessages[0]}`);
  return message ? [`${file}\n${message}`, ...ofTests] : ofTests;
}

async function vitest(...flags) {
  const file = join(reports, "vitest.json");
  const code = await run("vitest", ["run", "--reporter=default", "--reporter=json", `--outputFile=${file}`, ...flags]);
  const report = readJson(file);
  record("vitest", code, report?.numPassedTests, report?.testResults.flatMap(failuresIn));
}

async function browserSpecs(script, ...args) {
  const file = join(reports, "browser.json");
  rmSync(file, { force: true });
  const code = await run("node", [script, "--report", file, ...args]);
  const report = readJson(file);
  record(script, code, report?.passed, report?.failures);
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
  await browserSpecs("test/parity/run.js", "--apps", "test/libraries", "--target", "dev");
  await browserSpecs("test/libraries/templates.js");
} else if (quick) {
  await staticChecks();
  await vitest("--project=unit", "--project=worker");
} else {
  await staticChecks();
  await check("publint", "--strict");
  await vitest();
  await browserSpecs("test/parity/run.js");
  await browserSpecs("test/parity/run.js", "--target", "dev", "actions", "slots");
  await browserSpecs("test/parity/run.js", "--apps", "test/libraries", "intl", "state");
}

// Again at the end, because that may be all that is kept of a long log.
for (const failure of failures) console.log(`\nFailed: ${failure.split("\n").slice(0, 12).join("\n")}`);
console.log(`\n${passed} passed, ${failures.length} failed`);
process.exitCode = failures.length === 0 ? 0 : 1;
