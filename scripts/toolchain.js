// Runs on whichever Node started npm, before anything is installed, so it imports only Node's own modules.
import { spawn } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));

const env = {
  ...process.env,
  // Wrangler needs a newer Node than a machine may have, and the `node` package puts one here.
  PATH: [join(root, "node_modules/.bin"), process.env.PATH].join(delimiter),
  WRANGLER_SEND_METRICS: "false",
  CLOUDFLARE_CF_FETCH_ENABLED: "false",
};

/** Runs a command in the checkout, and resolves to its exit code. */
export function run(command, args, extraEnv = {}) {
  const child = spawn(command, args, { cwd: root, env: { ...env, ...extraEnv }, stdio: "inherit" });
  const forward = (signal) => {
    child.once("exit", () => process.exit(130)).kill(signal);
  };
  process.on("SIGINT", forward).on("SIGTERM", forward);
  return new Promise((resolve, reject) => {
    child.on("error", reject).on("exit", (code) => {
      process.off("SIGINT", forward).off("SIGTERM", forward);
      resolve(code ?? 1);
    });
  });
}

export async function runOrExit(command, args) {
  const code = await run(command, args);
  if (code !== 0) process.exit(code);
}

export const readJson = (path) => (existsSync(path) ? JSON.parse(readFileSync(path, "utf8")) : undefined);

/** Installs the locked dependencies, unless they are all there. */
export async function install() {
  const { dependencies, devDependencies } = readJson(join(root, "package.json"));
  const { packages } = readJson(join(root, "package-lock.json"));
  const isInstalled = (folder) => readJson(join(root, folder, "package.json"))?.version === packages[folder]?.version;
  const names = Object.keys({ ...dependencies, ...devDependencies });
  if (names.every((name) => isInstalled(`node_modules/${name}`))) return;
  await runOrExit("npm", ["install", "--include=dev", "--no-audit", "--no-fund", "--loglevel=error"]);
}
