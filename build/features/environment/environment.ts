import type { Plugin } from "vite";
import type { AppDescription } from "../../../protocol/description.ts";
import type { BuildContext, Feature } from "../../bundling/context.ts";
import { APP_SOURCE, isServer } from "../../bundling/transforms.ts";
import { findRootFile } from "../../project/source-file.ts";
import { type DeployTarget, deployTargetOf } from "../../project/wrangler/deploy-target.ts";
import { readAsWrangler } from "../../project/env-files.ts";
import { findWranglerFile, readWranglerFile } from "../../project/wrangler/wrangler-file.ts";

const isPublic = ([name]: [string, unknown]) => name.startsWith("NEXT_PUBLIC_");
const asCode = (entries: [string, unknown][]) =>
  Object.fromEntries(entries.map(([name, value]) => [name, JSON.stringify(value)]));

const asText = (value: unknown) => (typeof value === "object" ? JSON.stringify(value) : String(value));

/** As in Next.js, a value of the `env` option keeps its type. */
function inlinedVariables(context: BuildContext): [string, unknown][] {
  const { config, env } = context.project;
  const fromShell = Object.entries(process.env).filter(([name]) => !(name in env));
  return [...Object.entries(env), ...wranglerVars(context), ...fromShell]
    .filter(isPublic)
    .map(([name, value]): [string, unknown] => [name, asText(value)])
    .concat(Object.entries(config.env).filter(([, value]) => value !== undefined && value !== null));
}

/** Writes into the bundles the values that Next.js inlines. No other variable reaches a client file. */
function inlinedValues(context: BuildContext): Plugin {
  const { config } = context.project;
  const variables = inlinedVariables(context)
    .map(([name, value]): [string, unknown] => [`process.env.${name}`, value])
    .filter(([key]) => /^[\w.]+$/.test(key));
  const shared = asCode([...variables, ...Object.entries(config.compiler.define)]);
  const client = { "process.browser": "true", "process.env.NEXT_RUNTIME": '""', global: "globalThis" };
  const server = {
    "process.browser": "false",
    "process.env.NEXT_RUNTIME": '"nodejs"',
    "typeof window": '"undefined"',
    // Packages build paths from these while they load, whether or not they will read them.
    __dirname: '"/bundle"',
    __filename: '"/bundle/index.js"',
    ...asCode(Object.entries(config.compiler.defineServer)),
  };
  return {
    name: "selvage:inlined-values",
    configEnvironment: (name) => ({ define: { ...shared, ...(name === "client" ? client : server) } }),
  };
}

/** Next.js runs these files in its edge runtime, and code there tells by this variable that it must do without Node. */
function edgeFiles({ project }: BuildContext): Plugin {
  const middleware = findRootFile(project, "middleware");
  return {
    name: "selvage:edge-files",
    enforce: "pre",
    applyToEnvironment: isServer,
    transform: {
      filter: { id: APP_SOURCE, code: "process.env.NEXT_RUNTIME" },
      handler(code, id) {
        const runtime = /\bruntime\s*[=:]\s*["'](nodejs|(?:experimental-)?edge)["']/.exec(code)?.[1];
        if (runtime ? runtime === "nodejs" : id !== middleware) return undefined;
        return {
          code: code.replace(/\bprocess\.env\.NEXT_RUNTIME\b/g, (read) => '"edge"'.padEnd(read.length)),
          map: null,
        };
      },
    },
  };
}

function targetOf({ project }: BuildContext): DeployTarget {
  const file = findWranglerFile(project.root);
  return deployTargetOf(file ? readWranglerFile(file) : {});
}

function wranglerVars(context: BuildContext): [string, unknown][] {
  const { vars, otherVars } = targetOf(context);
  for (const [name] of otherVars.flatMap(Object.entries).filter(isPublic)) {
    context.warn(
      `${name} is set in a Wrangler environment, but is inlined at build time. Choose the environment with CLOUDFLARE_ENV, not --env.`,
    );
  }
  return Object.entries(vars);
}

/**
 * What the Worker puts into `process.env`. `wrangler dev` turns `.env` and `.env.local` into secrets, which would beat
 * both its own vars and the files of higher rank, so the Worker also gets the values by which to know them.
 */
function runtimeValues(context: BuildContext): Pick<AppDescription, "envDefaults" | "outrankedEnv"> {
  const { project, isLocal } = context;
  // Validators take `process.env` whole, which inlining does not reach.
  const texts = inlinedVariables(context).map(([name, value]) => [name, asText(value)]);
  const inlined = { ...Object.fromEntries(texts), NODE_ENV: project.mode, NEXT_RUNTIME: "nodejs" };
  const built: Record<string, string> = { ...project.env, ...inlined };
  if (!isLocal) return { envDefaults: built, outrankedEnv: {} };
  const vars = wranglerVars(context).filter(([name, value]) => name in project.env && typeof value === "string");
  const envDefaults = { ...built, ...(Object.fromEntries(vars) as Record<string, string>) };
  const outranked = Object.entries(readAsWrangler(project.root)).filter(([name, value]) => envDefaults[name] !== value);
  return { envDefaults, outrankedEnv: Object.fromEntries(outranked) };
}

export function environment(context: BuildContext): Feature {
  const { builtFor, hasUnmarkedPreviews } = targetOf(context);
  if (hasUnmarkedPreviews) {
    context.warn(
      "The `previews` of the Wrangler config would run with production's variables. Run `selvage init` again.",
    );
  }
  const describe = () => ({ ...runtimeValues(context), builtFor: context.isLocal ? undefined : builtFor });
  return { plugins: [inlinedValues(context), edgeFiles(context)], describe };
}
