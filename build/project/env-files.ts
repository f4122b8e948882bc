import { statSync } from "node:fs";
import { join } from "node:path";
import { parse } from "dotenv";
import { expand } from "dotenv-expand";
import { type Assignment, resolveReferences } from "./env-references.ts";
import { readText } from "./read-text.ts";

export type Mode = "production" | "development";

/** The first file that names a variable wins. */
function readAssignments(root: string, names: string[]): Map<string, Assignment> {
  const files = names.filter((name) => statSync(join(root, name), { throwIfNoEntry: false })?.isFile());
  const entriesOf = (file: string) =>
    Object.entries(parse(readText(join(root, file)))).map(([name, text]) => [name, { file, text }] as const);
  return new Map(files.reverse().flatMap(entriesOf));
}

export function readEnvFiles(root: string, names: string[], shell: NodeJS.ProcessEnv): Record<string, string> {
  return resolveReferences(readAssignments(root, names), shell);
}

export function envFileNames(mode: Mode): string[] {
  return [`.env.${mode}.local`, ".env.local", `.env.${mode}`, ".env"];
}

/** What Wrangler makes of the `.env` files. It knows no modes, and resolves references from the top down. */
export function readAsWrangler(root: string): Record<string, string> {
  const written = [...readAssignments(root, [".env.local", ".env"])];
  return expand({ parsed: Object.fromEntries(written.map(([name, { text }]) => [name, text])), processEnv: {} })
    .parsed!;
}

/** Wrangler hands its reading of the files down to a custom build, where it must not pass for the shell's. */
export function shellVariables(root: string): NodeJS.ProcessEnv {
  const inherited = process.env.WRANGLER_COMMAND ? readAsWrangler(root) : {};
  return Object.fromEntries(Object.entries(process.env).filter(([name, value]) => inherited[name] !== value));
}
