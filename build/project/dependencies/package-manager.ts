import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { readManifest } from "./manifest.ts";

/** How this app's package manager spells what our advice names. */
export interface PackageManager {
  /** Takes names of packages. */
  add: string;
  addDev: string;
  remove: string;
  /** Takes a command of an installed package. */
  exec: string;
  /** Takes the name of a script. */
  run: string;
}

const MANAGERS: Record<string, PackageManager> = {
  npm: { add: "npm install", addDev: "npm install -D", remove: "npm uninstall", exec: "npx", run: "npm run" },
  pnpm: { add: "pnpm add", addDev: "pnpm add -D", remove: "pnpm remove", exec: "pnpm exec", run: "pnpm run" },
  yarn: { add: "yarn add", addDev: "yarn add -D", remove: "yarn remove", exec: "yarn", run: "yarn run" },
  bun: { add: "bun add", addDev: "bun add -d", remove: "bun remove", exec: "bunx", run: "bun run" },
};

const LOCKFILES = Object.entries({
  "pnpm-lock.yaml": "pnpm",
  "bun.lock": "bun",
  "bun.lockb": "bun",
  "yarn.lock": "yarn",
  "package-lock.json": "npm",
});

function nameIn(folder: string): string | undefined {
  const { packageManager } = readManifest(folder);
  if (typeof packageManager === "string") return packageManager.split("@")[0];
  const locked = LOCKFILES.find(([file]) => existsSync(join(folder, file)))?.[1];
  return locked ?? (dirname(folder) === folder ? undefined : nameIn(dirname(folder)));
}

/** By the `packageManager` field or the lockfile of the app or its workspace, or else by what runs this process. */
export function packageManagerOf(root: string): PackageManager {
  return MANAGERS[nameIn(root) ?? process.env.npm_config_user_agent?.split("/")[0] ?? ""] ?? MANAGERS.npm!;
}
