// The `plugins` of a webpack config. Webpack's own are known by their names, and read as data.
import { dirname } from "node:path";
import { promisify } from "node:util";
import { isRecord } from "../../../protocol/json.ts";
import { BuildError } from "../../messages/build-error.ts";
import type { Site } from "../project.ts";
import type { ModuleSettings, Target } from "./module-settings.ts";

type Fields = Record<string, unknown>;
type Reader = (plugin: Fields, settings: ModuleSettings) => void;

/** What a compiler calls before it reads any module, which is where plugins generate files. */
const EARLY_HOOKS = ["environment", "afterEnvironment", "afterPlugins", "afterResolvers", "initialize"];
const RUN_HOOKS = { production: ["beforeRun", "run"], development: ["watchRun"] };
const COMPILE_HOOKS = ["beforeCompile", "compile"];
/** These only report, or clean up. */
const HARMLESS_HOOKS = ["watchRun", "beforeRun", "run", "invalid", "failed", "watchClose", "shutdown"];

function defineAll(values: Fields, defines: Record<string, string>, prefix = ""): void {
  for (const [key, value] of Object.entries(values)) {
    if (isRecord(value) && !(value instanceof RegExp)) defineAll(value, defines, `${prefix}${key}.`);
    else defines[prefix + key] = Array.isArray(value) ? `[${value}]` : String(value);
  }
}

const READERS: Record<string, Reader> = {
  DefinePlugin: ({ definitions }, { defines }) => defineAll(definitions as Fields, defines),
  EnvironmentPlugin({ keys, defaultValues }, { defines }) {
    for (const key of keys as string[])
      defines[`process.env.${key}`] = String(JSON.stringify(process.env[key] ?? (defaultValues as Fields)[key]));
  },
  ProvidePlugin({ definitions }, { provides }) {
    for (const [name, source] of Object.entries(definitions as Record<string, string | string[]>)) {
      const [module = "", member = "default"] = [source].flat();
      provides[name] = [module, member];
    }
  },
  IgnorePlugin({ options }, { aliases }) {
    const {
      resourceRegExp = /^/,
      contextRegExp = /^/,
      checkResource,
    } = options as {
      resourceRegExp?: RegExp;
      contextRegExp?: RegExp;
      checkResource?(source: string, folder: string): boolean;
    };
    const isIgnored = checkResource ?? ((_source, folder) => contextRegExp.test(folder));
    aliases.push({
      pattern: resourceRegExp,
      targets: (source, from) => (isIgnored(source, dirname(from)) ? [false] : []),
    });
  },
  NormalModuleReplacementPlugin({ resourceRegExp, newResource }, { aliases }) {
    function targets(request: string, importer: string): Target[] {
      const data = { request, context: dirname(importer), contextInfo: { issuer: importer } };
      if (typeof newResource === "function") newResource(data);
      else data.request = String(newResource);
      return data.request === request ? [] : [data.request];
    }
    aliases.push({ pattern: resourceRegExp as RegExp, targets });
  },
};

/** The fields in which webpack's own plugins keep their arguments. */
const FIELDS: Record<string, (...values: unknown[]) => Fields> = {
  DefinePlugin: (definitions) => ({ definitions }),
  ProvidePlugin: (definitions) => ({ definitions }),
  IgnorePlugin: (options) => ({ options }),
  NormalModuleReplacementPlugin: (resourceRegExp, newResource) => ({ resourceRegExp, newResource }),
  EnvironmentPlugin: (...keys) =>
    isRecord(keys[0])
      ? { keys: Object.keys(keys[0]), defaultValues: keys[0] }
      : { keys: keys.flat(), defaultValues: {} },
};

/** What the function gets as `webpack`. Every member is a class, and holds further ones. */
export function webpackStandIn(name = "webpack"): object {
  const Plugin = function (this: object, ...values: unknown[]) {
    Object.assign(this, FIELDS[name]?.(...values));
  };
  return new Proxy(Object.defineProperty(Plugin, "name", { value: name }), {
    get(target, key) {
      if (key === "version") return "5.98.0";
      return typeof key === "symbol" || key in target || key === "then"
        ? Reflect.get(target, key)
        : webpackStandIn(key);
    },
  });
}

interface Tap {
  hook: string;
  run(argument: object): unknown;
}

function compilerFor(config: Fields, taps: Tap[]): object {
  type Listener = (...values: unknown[]) => unknown;
  const hookOf = (hook: string) => {
    const tap = (_name: unknown, run: Listener) => void taps.push({ hook, run });
    return { tap, tapPromise: tap, tapAsync: (name: unknown, run: Listener) => tap(name, promisify(run)) };
  };
  return {
    name: config.name,
    context: config.context,
    options: config,
    webpack: webpackStandIn(),
    hooks: new Proxy({}, { get: (_target, hook) => hookOf(String(hook)) }),
    getInfrastructureLogger: () => console,
  };
}

/** Takes up what the plugins do before compiling. Returns a phrase for each one that wanted more. */
export function applyWebpackPlugins(config: Fields, settings: ModuleSettings, { mode, configFile }: Site): string[] {
  const hooks = [...EARLY_HOOKS, ...RUN_HOOKS[mode], ...COMPILE_HOOKS];
  const leftovers: string[] = [];
  for (const plugin of [config.plugins].flat().filter(Boolean) as Fields[]) {
    const name = typeof plugin === "function" || plugin.constructor === Object ? "a plugin" : plugin.constructor.name;
    if (Object.hasOwn(READERS, name)) {
      READERS[name]!(plugin, settings);
      continue;
    }
    const taps: Tap[] = [];
    const compiler = compilerFor(config, taps);
    try {
      if (typeof plugin === "function") Reflect.apply(plugin, compiler, [compiler]);
      else (plugin.apply as (compiler: object) => void)(compiler);
    } catch {
      leftovers.push(`${name}, which needs webpack itself`);
      continue;
    }
    settings.preparations.push(async () => {
      try {
        for (const hook of hooks) for (const tap of taps) if (tap.hook === hook) await tap.run(compiler);
      } catch (error) {
        throw new BuildError(
          `${configFile}: ${name} of the \`webpack\` function failed: ${error instanceof Error ? error.message : error}\nCorrect what it names.`,
        );
      }
    });
    const unheard = taps.map(({ hook }) => hook).filter((hook) => ![...hooks, ...HARMLESS_HOOKS].includes(hook));
    if (unheard.length > 0) leftovers.push(`what ${name} does at ${[...new Set(unheard)].join(", ")}`);
  }
  return leftovers;
}
