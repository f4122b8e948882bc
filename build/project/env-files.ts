import { statSync } from "node:fs";
import { join } from "node:path";
import { parse } from "dotenv";
import { expand } from "dotenv-expand";
import { readText } from "./read-text.ts";

export type Mode = "production" | "development";

/** The values of these files, expanded. The first file that names a variable wins, and the shell wins over all. */
export function readEnvFiles(root: string, names: string[], shell: NodeJS.ProcessEnv): Record<string, string> {
  const files = names
    .map((name) => join(root, name))
    .filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile());
  const parsed: Record<string, string> = Object.assign({}, ...files.reverse().map((path) => parse(readText(path))));
  const processEnv = { ...shell } as Record<string, string>;
  expand({ parsed, processEnv });
  return Object.fromEntries(Object.keys(parsed).map((name) => [name, shell[name] ?? processEnv[name] ?? ""]));
}

export function envFileNames(mode: Mode): string[] {
  return [`.env.${mode}.local`, ".env.local", `.env.${mode}`, ".env"];
}

/** What Wrangler makes of the `.env` files. It knows no modes. */
export function readAsWrangler(root: string): Record<string, string> {
  return readEnvFiles(root, [".env.local", ".env"], {});
}

/** Wrangler hands its reading of the files down to a custom build, where it must not pass for the shell's. */
export function shellVariables(root: string): NodeJS.ProcessEnv {
  const inherited = process.env.WRANGLER_COMMAND ? readAsWrangler(root) : {};
  return Object.fromEntries(Object.entries(process.env).filter(([name, value]) => inherited[name] !== value));
}
