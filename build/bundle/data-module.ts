import type { Plugin } from "vite";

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

/** One export for each value, so that a bundle holds only those that it reads. */
export function exportValues(values: Record<string, unknown>): string {
  return Object.entries(values)
    .map(([name, value]) => `export const ${name} = ${JSON.stringify(value)};\n`)
    .join("");
}

/** An export that loads the module at `path`, or that is undefined if there is none. */
export function exportLoader(name: string, path: string | undefined): string {
  return `export const ${name} = ${path ? `() => import(${JSON.stringify(path)})` : "undefined"};\n`;
}
