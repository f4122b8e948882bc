import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";

export type Files = Record<string, string | Uint8Array>;

export const checkout = fileURLToPath(new URL("../..", import.meta.url));

/** The least that an app needs. Spread it into a fixture. */
export const ROOT_LAYOUT: Files = {
  "app/layout.tsx": `export default ({ children }) => <html><body>{children}</body></html>;`,
};

const cleanups: (() => unknown)[] = [];
afterAll(async () => {
  for (const cleanup of cleanups.splice(0).reverse()) await cleanup();
});

/** Runs `cleanup` when the test file ends. */
export function atEnd(cleanup: () => unknown) {
  cleanups.push(cleanup);
}

export function temporaryFolder() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "selvage-test-")));
  atEnd(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function writeFiles(root: string, files: Files) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), content);
  }
}

/** Writes an app that can import `selvage` and the checkout's packages, and returns its root. */
export function writeApp(files: Files, name = "site") {
  const folder = temporaryFolder();
  const root = join(folder, name);
  mkdirSync(join(root, "node_modules"), { recursive: true });
  symlinkSync(join(checkout, "node_modules"), join(folder, "node_modules"));
  symlinkSync(checkout, join(root, "node_modules/selvage"));
  writeFiles(root, { "package.json": `{ "name": "site", "private": true }`, ...files });
  return root;
}

/** Runs a command as a user's shell would: without the variables that the test runner sets. */
export function exec(cwd: string, command: string, args: string[], env: Record<string, string> = {}) {
  const inherited = Object.entries(process.env).filter(([name]) => !/^(NODE_ENV|TEST|VITEST.*)$/.test(name));
  const options = { cwd, env: { ...Object.fromEntries(inherited), NO_COLOR: "1", ...env }, maxBuffer: 1 << 26 };
  return new Promise<{ code: number; output: string }>((resolve) => {
    execFile(command, args, options, (error, stdout, stderr) => {
      resolve({ code: error ? Number(error.code) || 1 : 0, output: stdout + stderr });
    });
  });
}

export function selvage(root: string, args: string[], env?: Record<string, string>) {
  return exec(root, process.execPath, [join(checkout, "build/bin.js"), ...args], env);
}

/** Writes an app, sets it up and builds it. A failed build is a result, not an error. */
export async function buildApp(files: Files, options: { env?: Record<string, string>; name?: string } = {}) {
  const root = writeApp(files, options.name);
  await selvage(root, ["init"]);
  return { root, ...(await selvage(root, ["build"], options.env)) };
}
