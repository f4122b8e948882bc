import type { Rolldown } from "vite";

/** A chunk with all that it imports statically, and their stylesheets in the order of the cascade. */
export function closureOf(fileName: string, bundle: Rolldown.OutputBundle): { scripts: string[]; styles: string[] } {
  const [scripts, styles] = [new Set<string>(), new Set<string>()];
  (function visit(name: string): void {
    const chunk = bundle[name];
    if (chunk?.type !== "chunk" || scripts.has(name)) return;
    scripts.add(name);
    chunk.imports.forEach(visit);
    for (const style of chunk.viteMetadata?.importedCss ?? []) styles.add(style);
  })(fileName);
  return { scripts: [...scripts], styles: [...styles] };
}
