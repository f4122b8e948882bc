import type { Plugin } from "vite";
import type { Loader } from "../../protocol/description.ts";
import { isRecord } from "../../protocol/json.ts";

/** Serves generated data, and lazy imports, as the module `name`. */
export function virtualModule(name: string, source: (environment: string) => string | Promise<string>): Plugin {
  const id = `\0${name}`;
  return {
    name,
    resolveId: { filter: { id: new RegExp(`^${name}$`) }, handler: () => id },
    load: {
      filter: { id: new RegExp(`^${id}$`) },
      handler() {
        return source(this.environment?.name);
      },
    },
  };
}

/** A function that loads modules, as its source. */
class Reference {
  readonly expression: string;

  constructor(expression: string) {
    this.expression = expression;
  }
}

const quote = JSON.stringify;

/** Stands for a function that loads the module at `path`. */
export function lazyImport(path: string): Loader {
  return new Reference(`() => import(${quote(path)})`) as never;
}

/** Stands for a function that loads all these modules. */
export function lazyImports(paths: string[]): () => Promise<Record<string, unknown>[]> {
  return new Reference(`() => Promise.all([${paths.map((path) => `import(${quote(path)})`)}])`) as never;
}

/** One export for each value, so that a bundle holds only those that it reads. */
export function exportValues(values: object): string {
  function write(value: unknown): string {
    if (value instanceof Reference) return value.expression;
    if (value instanceof Map) return `/* @__PURE__ */ new Map(${write([...value])})`;
    if (Array.isArray(value)) return `[${value.map(write)}]`;
    if (!isRecord(value)) return String(quote(value));
    const members = Object.entries(value).filter(([, member]) => member !== undefined);
    // Written plainly, this key would set the prototype.
    return `{${members.map(([key, member]) => `${key === "__proto__" ? `[${quote(key)}]` : quote(key)}:${write(member)}`)}}`;
  }
  return Object.entries(values)
    .map(([name, value]) => `export const ${name} = ${write(value)};\n`)
    .join("");
}
