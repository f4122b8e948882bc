// Installs and builds in the scratch folder. Whatever the target, the result is a Wrangler config and its upload.
import { execFileSync, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { delimiter, dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { finishedChildrenCpuMs } from "./cpu.mjs";
import { targets } from "./targets.mjs";

const root = fileURLToPath(new URL("..", import.meta.url));
export const appPackages = [
  "react@19.3.1",
  "react-dom@19.3.1",
  "typescript@5",
  "@types/node@24",
  "@types/react@19",
  "@types/react-dom@19",
];
const readJson = (path) => JSON.parse(fs.readFileSync(path, "utf8"));

Object.assign(process.env, {
  NEXT_TELEMETRY_DISABLED: "1",
  WRANGLER_SEND_METRICS: "false",
  CLOUDFLARE_CF_FETCH_ENABLED: "false",
});

export function install(folder, packages) {
  const stamp = join(folder, "node_modules/.bench-installed");
  if (fs.existsSync(stamp) && fs.readFileSync(stamp, "utf8") === String(packages)) return;
  fs.mkdirSync(folder, { recursive: true });
  fs.writeFileSync(
    join(folder, "package.json"),
    JSON.stringify({ name: "bench", private: true, type: "module", scripts: { build: "next build" } }),
  );
  execFileSync("npm", ["install", "--no-audit", "--no-fund", ...packages], {
    cwd: folder,
    stdio: ["ignore", "ignore", "pipe"],
  });
  fs.copyFileSync(join(folder, "package.json"), join(folder, "node_modules/.bench-package.json"));
  fs.writeFileSync(stamp, String(packages));
}

/** The one Node, Wrangler and workerd that every target is bundled and served with. */
export function installTools(folder) {
  install(folder, ["node@24", "wrangler@4.173.1", "playwright-core@1", "undici@7"]);
  const node = join(folder, "node_modules/node/bin/node");
  process.env.PATH = [dirname(node), process.env.PATH].join(delimiter);
  const require = createRequire(join(folder, "package.json"));
  return {
    require,
    requireFromWrangler: createRequire(require.resolve("wrangler")),
    node,
    wrangler: join(folder, "node_modules/.bin/wrangler"),
  };
}

export function pack(project, destination) {
  const folder = fs.mkdtempSync(join(tmpdir(), "selvage-pack-"));
  execFileSync("npm", ["pack", "--pack-destination", folder], { cwd: project, stdio: ["ignore", "ignore", "pipe"] });
  const packed = fs.readFileSync(join(folder, fs.readdirSync(folder)[0]));
  fs.rmSync(folder, { recursive: true });
  const tarball = join(destination, `selvage-${createHash("sha1").update(packed).digest("hex").slice(0, 10)}.tgz`);
  fs.writeFileSync(tarball, packed);
  return tarball;
}

/** Leaves the installed packages and a fresh copy of the app, so that no build finds a cache from the one before. */
function resetApp(name, folder, app) {
  const stale = fs.readdirSync(folder).filter((entry) => !["node_modules", "package-lock.json"].includes(entry));
  for (const entry of [...stale, "node_modules/.cache", "node_modules/.vite"])
    fs.rmSync(join(folder, entry), { recursive: true, force: true });
  fs.copyFileSync(join(folder, "node_modules/.bench-package.json"), join(folder, "package.json"));
  for (const source of [app, join(root, "targets", name)].filter(fs.existsSync))
    fs.cpSync(source, folder, { recursive: true });
}

function run(steps, folder, log) {
  const PATH = [join(folder, "node_modules/.bin"), process.env.PATH].join(delimiter);
  const output = fs.openSync(log, "a");
  const [wallStart, cpuStart] = [performance.now(), finishedChildrenCpuMs()];
  for (const [command, ...args] of steps) {
    const { status } = spawnSync(command, args, {
      cwd: folder,
      env: { ...process.env, PATH },
      stdio: ["ignore", output, output],
    });
    if (status !== 0) throw new Error(`\`${[command, ...args].join(" ")}\` failed, see ${log}`);
  }
  fs.closeSync(output);
  return {
    wallSeconds: (performance.now() - wallStart) / 1000,
    cpuSeconds: (finishedChildrenCpuMs() - cpuStart) / 1000,
  };
}

/** A build may redirect Wrangler to a generated config, as the Cloudflare Vite plugin does. */
function findConfig(folder) {
  const redirect = join(folder, ".wrangler/deploy/config.json");
  return fs.existsSync(redirect)
    ? resolve(dirname(redirect), readJson(redirect).configPath)
    : join(folder, "wrangler.jsonc");
}

/** Builds from a fresh copy of the app, and gives the time that it took. */
export function timeBuild(name, { scratch, project, app = join(root, "app") }) {
  const [folder, output] = [join(scratch, name), join(scratch, `${name}-output`)];
  fs.rmSync(output, { recursive: true, force: true });
  fs.mkdirSync(output, { recursive: true });
  install(folder, [...appPackages, ...targets[name].packages({ pack: () => pack(project, output) })]);
  resetApp(name, folder, app);
  return run(targets[name].build, folder, join(output, "build.log"));
}

export function build(name, options) {
  const { scratch, tools, reuse } = options;
  const target = targets[name];
  const folder = join(scratch, name);
  const output = join(scratch, `${name}-output`);
  const [record, log, upload] = ["build.json", "build.log", "upload.multipart"].map((file) => join(output, file));
  if (reuse.includes(name) && fs.existsSync(record)) return readJson(record);

  const time = timeBuild(name, options);
  const config = findConfig(folder);
  run(
    [...(target.populate ?? []), [tools.wrangler, "deploy", "--dry-run", "--config", config, "--outfile", upload]],
    folder,
    log,
  );

  const built = { name, time, config, upload, output, populatedState: join(folder, ".wrangler/state/v3") };
  fs.writeFileSync(record, JSON.stringify(built));
  return built;
}
