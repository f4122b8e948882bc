import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { normalizePath } from "vite";
import { BuildError } from "../messages/build-error.ts";
import { packageFile } from "./package-files.ts";

export const FLIGHT = "react-server-dom-webpack";
/** By minor version of React 19. Earlier patches let a request run code on the server. */
const FIRST_SAFE_PATCH: Record<number, number> = { 2: 9, 3: 1 };

interface Installed {
  dir: string;
  version: string;
  numbers: [major: number, minor: number, patch: number];
}

function findInstalled(name: string, from: string): Installed | undefined {
  let manifest: string;
  try {
    manifest = createRequire(join(from, "package.json")).resolve(`${name}/package.json`);
  } catch {
    return undefined;
  }
  const { version } = JSON.parse(readFileSync(manifest, "utf8")) as { version: string };
  const [major = 0, minor = 0, patch = 0] = version.split(".").map((part) => parseInt(part));
  return { dir: normalizePath(dirname(manifest)), version, numbers: [major, minor, patch] };
}

/** The folders of the app's React packages, if they are safe and fit each other. */
export function findReact(root: string): { reactDir: string; flightDir: string; domDir: string } {
  const [react, dom] = [findInstalled("react", root), findInstalled("react-dom", root)];
  const flight = findInstalled(FLIGHT, root) ?? findInstalled(FLIGHT, packageFile(""));
  const safe = react?.version.startsWith("19.2.") ? "19.2.9" : "19.3.1";
  const fix = `Run: npm install react@${safe} react-dom@${safe} ${FLIGHT}@${safe}`;
  if (!react || !dom || !flight) throw new BuildError(`package.json: React is not installed. ${fix}`);
  const [major, minor, patch] = flight.numbers;
  if (major < 19 || (major === 19 && (minor < 2 || patch < (FIRST_SAFE_PATCH[minor] ?? 0)))) {
    throw new BuildError(`package.json: ${FLIGHT} ${flight.version} has a flaw that lets a request run code. ${fix}`);
  }
  if (react.version !== dom.version || react.numbers[0] !== major || react.numbers[1] !== minor) {
    const versions = `react ${react.version}, react-dom ${dom.version} and ${FLIGHT} ${flight.version}`;
    throw new BuildError(`package.json: ${versions} do not fit each other. ${fix}`);
  }
  return { reactDir: react.dir, flightDir: flight.dir, domDir: dom.dir };
}
