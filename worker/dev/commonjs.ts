type Body = (module: { exports: unknown }, exports: unknown, require: (source: string) => unknown) => void;

interface Defined {
  body: Body;
  /** What it may require, by what it calls it. */
  parts: Map<string, () => unknown>;
  module?: { exports: unknown };
}

const defined = new Map<string, Defined>();

/** Takes note of a CommonJS file without running it. The ES modules that it requires have to be loaded now. */
export async function define(
  path: string,
  files: Record<string, string>,
  modules: [source: string, id: string, load: () => Promise<Record<string, unknown>>][],
  body: Body,
): Promise<void> {
  const parts = new Map(Object.entries(files).map(([source, file]) => [source, () => load(file)]));
  defined.set(path, { body, parts });
  for (const [source, id, importModule] of modules) {
    try {
      const namespace = await importModule();
      parts.set(source, () => (id.endsWith(".json") ? namespace.default : { ...namespace, __esModule: true }));
    } catch (error) {
      // The failure counts only if the module is ever required.
      parts.set(source, () => {
        throw error;
      });
    }
  }
}

/** Runs a file once, and gives its exports. */
export function load(path: string): unknown {
  const file = defined.get(path)!;
  if (file.module) return file.module.exports;
  function require(source: string): unknown {
    const part = file.parts.get(source);
    const builtin = part ? undefined : process.getBuiltinModule(source);
    if (part || builtin) return part ? part() : builtin;
    throw Object.assign(new Error(`Cannot find module '${source}'`), { code: "MODULE_NOT_FOUND" });
  }
  // Packages such as jsdom ask while they load, for a file that they may never use.
  require.resolve = (source: string) =>
    source.startsWith(".") ? decodeURI(new URL(source, `file://${path}`).pathname) : source;
  const module = (file.module = { exports: {} });
  try {
    file.body.call(module.exports, module, module.exports, require);
  } catch (error) {
    file.module = undefined;
    throw error;
  }
  return module.exports;
}

export function defaultOf(exports: unknown): unknown {
  const flagged = Object(exports);
  return flagged.__esModule && "default" in flagged ? flagged.default : exports;
}
