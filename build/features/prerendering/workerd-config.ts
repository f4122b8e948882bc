import { readdirSync, readFileSync } from "node:fs";
import { extname, join, relative } from "node:path";
import { rootCertificates } from "node:tls";
import { normalizePath } from "vite";
import { PRERENDER_ENTRY } from "../../bundling/entries.ts";

const MODULE_TYPES: Record<string, string | undefined> = {
  ".js": "esModule",
  ".wasm": "wasm",
  ".bin": "data",
  ".txt": "text",
  ".html": "text",
  ".sql": "text",
};
/** From this date on, workerd refuses the flags that ask for Node's APIs. Wrangler leaves them out too. */
const NODE_BY_DEFAULT = "2026-08-04";

export interface WorkerSetup {
  folder: string;
  compatibilityDate: string;
  compatibilityFlags: string[];
  /** The Worker also gets the build's environment. These come first. */
  variables: Record<string, unknown>;
}

/** A string in the syntax of Cap'n Proto, which knows no `\u`. */
function quoted(text: string): string {
  const escape = (character: string) => Buffer.from(character).toString("hex").replace(/../g, "\\x$&");
  return `"${text.replace(/[^ !#-[\]-~]/gu, escape)}"`;
}

function modulesIn(folder: string): string[] {
  const main = `${PRERENDER_ENTRY}.js`;
  const names = readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => normalizePath(relative(folder, join(entry.parentPath, entry.name))));
  return [...new Set([main, ...names])].flatMap((name) => {
    const type = name.startsWith("files/") ? "data" : MODULE_TYPES[extname(name)];
    return type ? `(name = ${quoted(name)}, ${type} = embed ${quoted(name)})` : [];
  });
}

function bindingsOf(variables: Record<string, unknown>): string[] {
  // The environment holds secrets, which stay off the disk.
  const inherited = Object.keys(process.env).filter((name) => !Object.hasOwn(variables, name));
  return [
    ...inherited.map((name) => `(name = ${quoted(name)}, fromEnvironment = ${quoted(name)})`),
    ...Object.entries(variables).map(([name, value]) => {
      const held = typeof value === "string" ? `text = ${quoted(value)}` : `json = ${quoted(JSON.stringify(value))}`;
      return `(name = ${quoted(name)}, ${held})`;
    }),
  ];
}

/** Those that workerd would not find by itself: it reads no store of Windows, and none of Node's settings. */
function extraCertificates(): string[] {
  let extra = "";
  try {
    if (process.env.NODE_EXTRA_CA_CERTS) extra = readFileSync(process.env.NODE_EXTRA_CA_CERTS, "utf8");
  } catch {
    // Node has warned of it.
  }
  const found = extra.match(/-----BEGIN CERTIFICATE-----[^]+?-----END CERTIFICATE-----/g) ?? [];
  return [...(process.platform === "win32" ? rootCertificates : []), ...found];
}

/** The text of a config that lies in the Worker's folder. */
export function workerdConfig({ folder, compatibilityDate, compatibilityFlags, variables }: WorkerSetup): string {
  const isImplied = (flag: string) =>
    compatibilityDate >= NODE_BY_DEFAULT &&
    /^nodejs_compat(_v2)?$/.test(flag) &&
    !compatibilityFlags.includes(`no_${flag}`);
  const flags = compatibilityFlags.filter((flag) => !isImplied(flag));
  return `using Workerd = import "/workerd/workerd.capnp";
const config :Workerd.Config = (
  structuredLogging = true,
  sockets = [(name = "http", address = "127.0.0.1:0", http = (), service = "app")],
  services = [
    (name = "app", worker = (
      modules = [${modulesIn(folder)}],
      compatibilityDate = ${quoted(compatibilityDate)},
      compatibilityFlags = [${flags.map(quoted)}],
      bindings = [${bindingsOf(variables)}],
      cacheApiOutbound = (name = "app", entrypoint = "emptyCache"),
    )),
    (name = "internet", network = (
      allow = ["public", "private", "240.0.0.0/4"],
      tlsOptions = (trustBrowserCas = true, trustedCertificates = [${extraCertificates().map(quoted)}]),
    )),
  ],
);`;
}
