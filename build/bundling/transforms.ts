import type MagicString from "magic-string";
import type { Environment } from "vite";
import { packageFile } from "../project/package-files.ts";

/** JavaScript and TypeScript files, without a query. */
export const SCRIPT = /^[^\0?]*\.[cm]?[jt]sx?$/;
export const PACKAGES = /\/node_modules\//;
const OWN_SOURCE = new RegExp(`^${packageFile("").replace(/\W/g, "\\$&")}(client|protocol|worker)/`);
export const APP_SOURCE = { include: SCRIPT, exclude: [PACKAGES, OWN_SOURCE, /\/\.selvage\//] };

/** Before it bundles, the RSC plugin walks the server graphs once without writing anything. */
export const isScan = ({ config }: Environment): boolean => config.command === "build" && !config.build.write;

export const isServer = ({ config }: Pick<Environment, "config">): boolean => config.consumer === "server";

export function edited(text: MagicString) {
  return text.hasChanged()
    ? { code: text.toString(), map: text.generateMap({ hires: "boundary" }).toString() }
    : undefined;
}
