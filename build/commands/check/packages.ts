import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { isRecord, parseJson } from "../../../protocol/json.ts";
import { NATIVE_STAND_INS } from "../../project/support/native-stand-ins.ts";
import { findPackage } from "../../project/dependencies/packages.ts";

/** Known to need a native binary, whether or not they are installed, with what to use on Workers. */
const REMEDIES: [names: string[], remedy: string][] = [
  [["sharp", "canvas", "@napi-rs/canvas"], "Use next/image, next/og or the Images binding"],
  [["better-sqlite3", "sqlite3"], "Use D1"],
  [
    ["puppeteer", "playwright", "playwright-core"],
    "Use Browser Rendering, through @cloudflare/puppeteer or @cloudflare/playwright",
  ],
];
const ADDON_LOADERS = [
  "node-gyp-build",
  "node-addon-api",
  "prebuild-install",
  "@mapbox/node-pre-gyp",
  "bindings",
  "nan",
];

/** What to do about the package, if it is a native addon. */
export function nativeRemedy(name: string, from: string): string | undefined {
  if (Object.hasOwn(NATIVE_STAND_INS, name)) return undefined;
  const known = REMEDIES.find(([names]) => names.includes(name))?.[1];
  const folder = known ? undefined : findPackage(name, from);
  const manifest = folder && parseJson(readFileSync(join(folder, "package.json"), "utf8"));
  if (!folder || !isRecord(manifest) || /"(workerd|worker|edge-light)"/.test(JSON.stringify(manifest.exports ?? "")))
    return known;
  const isNative =
    manifest.gypfile ||
    manifest.napi ||
    String(manifest.main).endsWith(".node") ||
    existsSync(join(folder, "binding.gyp")) ||
    Object.keys(manifest.dependencies ?? {}).some((dependency) => ADDON_LOADERS.includes(dependency));
  return isNative ? "Use a package written in JavaScript or Wasm" : undefined;
}
