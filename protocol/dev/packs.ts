// In development, the files of packages travel in packs and run from this table. A file runs once, when it is first
// needed, whichever pack brought it, so a package that is found late never makes a second copy of another.

type Namespace = Record<string, unknown>;
type Body = (this: unknown, ...values: unknown[]) => void;

/** What the code of a packed file calls the values that it is given, in order. CommonJS gets all of them. */
export const PARAMETERS = [
  "require",
  "__vite_ssr_import__",
  "__vite_ssr_dynamic_import__",
  "__vite_ssr_exports__",
  "__vite_ssr_exportAll__",
  "module",
  "exports",
];

/** `required` has the URL of each module that the file may require, by what it calls it. */
export type PackedFile = [url: string, isCommonJs: boolean, required: Record<string, string>, compile: () => Body];

interface Instance {
  /** What `require` gives. */
  exports: unknown;
  /** What `import` gives. That of CommonJS is made when the file has run. */
  namespace?: Namespace;
  error?: unknown;
}

const files = new Map<string, [PackedFile, importLater: (url: string) => Promise<unknown>]>();
const instances = new Map<string, Instance>();
const users = new Map<string, Set<string>>();
const newNamespace = (): Namespace => Object.create(null, { [Symbol.toStringTag]: { value: "Module" } });

function passOn(target: Namespace, source: Namespace, skipped?: string): Namespace {
  for (const name in source) {
    if (name !== skipped && !Object.hasOwn(target, name))
      Object.defineProperty(target, name, { enumerable: true, configurable: true, get: () => source[name] });
  }
  return target;
}

function asRequired(namespace: Namespace): Instance {
  let exports: Namespace | undefined;
  return {
    namespace,
    get exports() {
      return (exports ??= passOn(Object.defineProperty({}, "__esModule", { value: true }), namespace));
    },
  };
}

function asImported(exports: unknown): Namespace {
  const whole = Object(exports) as Namespace;
  const value = whole.__esModule && "default" in whole ? whole.default : exports;
  const namespace = passOn(Object.assign(newNamespace(), { default: value }), whole, "__esModule");
  // The methods of an exported instance are not enumerable.
  return typeof exports === "string" ? namespace : Object.setPrototypeOf(namespace, whole);
}

export function define(pack: PackedFile[], importLater: (url: string) => Promise<unknown>): void {
  for (const file of pack) files.set(file[0], [file, importLater]);
}

function forget(url: string): void {
  if (instances.delete(url)) users.get(url)?.forEach(forget);
}

/** Lends packed files a module that is in no pack. If it has changed, those that used it will run again. */
export function provide(url: string, namespace: Namespace): void {
  if (instances.get(url)?.namespace === namespace) return;
  forget(url);
  const isJson = /\.json(\?import)?$/.test(url);
  instances.set(url, isJson ? { namespace, exports: namespace.default } : asRequired(namespace));
}

/** The failure counts only if the module is ever used. */
export function withhold(url: string, error: unknown): void {
  forget(url);
  instances.set(url, { exports: undefined, error });
}

function run([url, isCommonJs, required, compile]: PackedFile, importLater: unknown): Instance {
  const own = newNamespace();
  const instance: Instance = isCommonJs ? { exports: {} } : asRequired(own);
  const module = isCommonJs ? instance : undefined;
  function require(source: string): unknown {
    if (Object.hasOwn(required, source)) return instanceOf(required[source]!, url).exports;
    const builtin = (globalThis as { process?: { getBuiltinModule?(id: string): unknown } }).process;
    return builtin?.getBuiltinModule?.(source) ?? instanceOf(source, url).exports;
  }
  // Packages such as jsdom ask while they load, for a file that they may never use.
  require.resolve = (source: string) =>
    source.startsWith(".") ? decodeURI(new URL(source, `file://${url}`).pathname) : source;
  const importNow = (other: string) => namespaceOf(other, url);
  const exportAll = (source: Namespace) => passOn(own, source, "default");
  instances.set(url, instance);
  try {
    compile().call(module?.exports, require, importNow, importLater, own, exportAll, module, module?.exports);
  } catch (error) {
    instances.delete(url);
    throw error;
  }
  // One that a cycle asked for lacks what came later.
  if (isCommonJs) instance.namespace = undefined;
  return instance;
}

function instanceOf(url: string, user?: string): Instance {
  if (user) users.set(url, (users.get(url) ?? new Set<string>()).add(user));
  const instance = instances.get(url) ?? (files.has(url) ? run(...files.get(url)!) : undefined);
  if (!instance) throw Object.assign(new Error(`Cannot find module '${url}'`), { code: "MODULE_NOT_FOUND" });
  if ("error" in instance) throw instance.error;
  return instance;
}

/** Runs a file unless it has run, and gives what `import` would. */
export function namespaceOf(url: string, user?: string): Namespace {
  const instance = instanceOf(url, user);
  return (instance.namespace ??= asImported(instance.exports));
}
