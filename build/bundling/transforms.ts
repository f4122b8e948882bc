import type MagicString from "magic-string";
import type { Environment } from "vite";
import type { ModuleSettings } from "../project/modules/module-settings.ts";
import { packageFile } from "../project/package-files.ts";
import { escapeRegExp, packageOf } from "../project/dependencies/packages.ts";
import type { Project } from "../project/project.ts";

/** JavaScript and TypeScript files, without a query. */
export const SCRIPT = /^[^\0?]*\.[cm]?[jt]sx?$/;
export const PACKAGES = /\/node_modules\//;
export const OWN_SOURCE = new RegExp(`^${escapeRegExp(packageFile(""))}(client|protocol|worker)/`);
export const APP_SOURCE = { include: SCRIPT, exclude: [PACKAGES, OWN_SOURCE, /\/\.selvage\//] };
/** Whatever is a script once it is loaded, the output of loaders included. */
export const FOREIGN_SCRIPT = { exclude: [/^\0/, OWN_SOURCE, /\/\.selvage\//, /\.(s?css|sass|json)(\?|$)/] };

/** The app's source, and that of the packages which its config wants compiled like it. */
export function compiledSource({ config }: Project): typeof APP_SOURCE {
  const names = [...config.transpilePackages, ...config.optimizePackageImports].map(packageOf).map(escapeRegExp);
  const others = new RegExp(`/node_modules/(?!\\.|(${names.join("|")})/)`);
  return { include: SCRIPT, exclude: [others, ...APP_SOURCE.exclude.slice(1)] };
}

/** A filter for the modules that may have this directive. React names them in its messages, and is slow to parse. */
export const mentioning = (directive: string) => ({
  code: directive,
  id: { exclude: /\/cjs\/react-[\w.-]+\.production\.js$/ },
});

export const fileOfId = (id: string): string => id.replace(/\?.*/, "");

/** What the config says about the modules of this bundle. */
export const settingsFor = ({ modules }: Project, { name }: { name: string }): ModuleSettings =>
  name === "client" ? modules.client : modules.server;

/** A build shows each module to a plugin up to five times. This does the work again only if the code has changed. */
export function oncePerSource<Result>(
  work: (code: string, id: string) => Result,
): (code: string, id: string) => Result {
  const known = new Map<string, { code: string; result: Result }>();
  return (code, id) => {
    if (known.get(id)?.code !== code) known.set(id, { code, result: work(code, id) });
    return known.get(id)!.result;
  };
}

/** Before it bundles, the RSC plugin walks the server graphs once without writing anything. */
export const isScan = ({ config }: Environment): boolean => config.command === "build" && !config.build.write;

export const isServer = ({ config }: Pick<Environment, "config">): boolean => config.consumer === "server";

export function edited(text: MagicString) {
  return text.hasChanged()
    ? { code: text.toString(), map: text.generateMap({ hires: "boundary" }).toString() }
    : undefined;
}
