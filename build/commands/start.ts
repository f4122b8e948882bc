import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { LOCAL_VARIABLE } from "../../protocol/dev/messages.ts";
import { BuildError } from "../messages/build-error.ts";
import { packageFile } from "../project/package-files.ts";
import { packageManagerOf } from "../project/dependencies/package-manager.ts";
import { findPackage } from "../project/dependencies/packages.ts";
import { OUTPUT_FOLDER } from "../project/wrangler/required-config.ts";
import { findWranglerFile } from "../project/wrangler/wrangler-file.ts";
import { addressOf } from "./address.ts";

/** Serves the last build through Wrangler. The build that Wrangler starts sees the variable, and does nothing. */
export async function start(root: string, flags: { port?: string; hostname?: string }): Promise<void> {
  const { port, hostname } = addressOf(flags);
  const { add, exec } = packageManagerOf(root);
  const wrangler = findPackage("wrangler", root) ?? findPackage("wrangler", packageFile(""));
  if (!wrangler || !findWranglerFile(root))
    throw new BuildError(`The app is not set up for Wrangler. Run \`${add} wrangler\` and \`${exec} selvage init\`.`);
  if (!existsSync(join(root, OUTPUT_FOLDER, "worker/index.js")))
    throw new BuildError(`There is no build in ${OUTPUT_FOLDER}/ to serve. Run \`${exec} selvage build\` first.`);

  const args = [
    "dev",
    "--port",
    String(port),
    "--ip",
    hostname,
    "--inspector-port",
    "0",
    "--var",
    `${LOCAL_VARIABLE}:1`,
  ];
  // The build has read the `.env` files, in the order of Next.js.
  const env = { ...process.env, [LOCAL_VARIABLE]: "1", CLOUDFLARE_LOAD_DEV_VARS_FROM_DOT_ENV: "false" };
  const server = spawn(process.execPath, [join(wrangler, "bin/wrangler.js"), ...args], {
    cwd: root,
    env,
    stdio: "inherit",
  });
  for (const signal of ["SIGINT", "SIGTERM"] as const) process.on(signal, () => server.kill(signal));
  process.exitCode = (await once(server, "exit"))[0] ?? 0;
}
