import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { parse } from "dotenv";
import { isStringArray } from "../../../protocol/json.ts";
import { PREVIEW_VARIABLE } from "../../../protocol/preview.ts";
import { deployTargetOf, recordOf } from "./deploy-target.ts";
import { hyperdrivesIn } from "./hyperdrive.ts";
import { packageManagerOf } from "../dependencies/package-manager.ts";
import { readText } from "../read-text.ts";
import { findWranglerFile, readWranglerFile } from "./wrangler-file.ts";
import { BuildError } from "../../messages/build-error.ts";
import { COMPATIBILITY_DATE } from "./required-config.ts";

/** What prerendering takes from the Wrangler config. */
export interface WranglerSettings {
  compatibilityDate: string;
  compatibilityFlags: string[];
  vars: Record<string, unknown>;
  bindings: string[];
  /** Secrets, and variables that differ between environments: only the deployed Worker knows their values. */
  unknowns: string[];
  /** By variable, the Hyperdrive binding that gives its value in the Worker. */
  hyperdrives: Record<string, string>;
}

/** These name a binding with `name`. All others use `binding`. */
const NAMED_SECTIONS = new Set(["durable_objects", "send_email", "ratelimits", "unsafe", "logfwdr"]);

/** Loads a module that comes with the app's own Wrangler, so that the build runs the workerd that it does. */
export function requireBesideWrangler<Exports>(root: string, name: "wrangler" | "miniflare" | "workerd"): Exports {
  let wrangler: string;
  try {
    wrangler = createRequire(join(root, "package.json")).resolve("wrangler");
  } catch {
    throw new BuildError(
      `Prerendering needs Wrangler, which is not installed. Run \`${packageManagerOf(root).add} wrangler\`.`,
    );
  }
  return createRequire(wrangler)(name === "wrangler" ? wrangler : name) as Exports;
}

export function readWranglerSettings(root: string): WranglerSettings {
  const path = findWranglerFile(root) ?? findWranglerFile(dirname(root));
  const top = path ? readWranglerFile(path) : {};
  const { config, vars, otherVars: others } = deployTargetOf(top);
  const differs = (name: string) => others.some((it) => JSON.stringify(it[name]) !== JSON.stringify(vars[name]));
  const devVars = join(path ? dirname(path) : root, ".dev.vars");
  const { required } = recordOf(config.secrets);
  const hyperdrives = hyperdrivesIn([top, ...Object.values(recordOf(top.env)).map(recordOf)]);
  const unknowns = [
    ...Object.keys(hyperdrives),
    ...[vars, ...others].flatMap(Object.keys).filter(differs),
    ...(existsSync(devVars) ? Object.keys(parse(readText(devVars))) : []),
    ...(isStringArray(required) ? required : []),
  ];
  return {
    compatibilityDate: typeof config.compatibility_date === "string" ? config.compatibility_date : COMPATIBILITY_DATE,
    compatibilityFlags: isStringArray(config.compatibility_flags) ? config.compatibility_flags : [],
    vars,
    hyperdrives,
    bindings: [...new Set(bindingsIn(top, false))],
    unknowns: [...new Set(unknowns)].filter((name) => process.env[name] === undefined),
  };
}

function bindingsIn(value: unknown, isNamed: boolean): string[] {
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).flatMap(([key, inner]) => {
    if (typeof inner === "string") return key === (isNamed ? "name" : "binding") ? [inner] : [];
    const isSkipped = key === "vars" || (key === "previews" && !process.env[PREVIEW_VARIABLE]);
    return isSkipped ? [] : bindingsIn(inner, isNamed || NAMED_SECTIONS.has(key));
  });
}
