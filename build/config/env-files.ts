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
