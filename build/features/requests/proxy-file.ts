import { basename } from "node:path";
import { z } from "zod";
import type { Matcher } from "../../../protocol/rules/match.ts";
import type { Project } from "../../project/project.ts";
import { readText } from "../../project/read-text.ts";
import { checked, matcherSchema } from "../../project/config/schema.ts";
import { BuildError } from "../../messages/build-error.ts";
import { compileMatcher } from "./rules.ts";
import { findRootFile, SourceFile } from "../../project/source-file.ts";

export interface ProxyFile {
  path: string;
  exportName: string;
  /** For paths below `basePath`. */
  matchers: Matcher[];
}

const toMatcher = (item: unknown) => (typeof item === "string" ? { source: item } : item);
const configSchema = z.object({
  matcher: z.preprocess((value) => [value ?? "/(.*)"].flat().map(toMatcher), z.array(matcherSchema)),
});

export function readProxyFile(project: Project): ProxyFile | undefined {
  const [path, second] = ["proxy", "middleware"].flatMap((name) => findRootFile(project, name) ?? []);
  if (!path) return undefined;
  const file = new SourceFile(project.root, path, readText(path));
  if (second)
    throw new BuildError(
      `${file.name}: an app has one proxy, but ${basename(second)} is there too. Merge it into this file.`,
    );

  const ownName = basename(path).startsWith("proxy") ? "proxy" : "middleware";
  const exportName = [ownName, "default"].find((name) => file.exportNames.includes(name));
  if (!exportName) {
    throw new BuildError(
      `${file.name}: nothing here would run, so no route would be guarded. Export a function named \`${ownName}\`, or a default one.`,
    );
  }
  const { matcher } = checked(configSchema, readConfig(file), file.name);
  return { path, exportName, matchers: matcher.map((written) => compileMatcher(written, file.name, true)) };
}

function readConfig(file: SourceFile): unknown {
  if (!file.exportNames.includes("config")) return {};
  const value = file.constant("config");
  if (value) return file.evaluate(value, "`config`");
  throw new BuildError(
    `${file.name}: \`config\` is read at build time, so it must be written in this file as \`export const config = { … }\`.`,
  );
}
