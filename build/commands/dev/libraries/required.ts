import { isBuiltin } from "node:module";
import { createIdResolver, type DevEnvironment } from "vite";
import { isServer } from "../../../bundling/transforms.ts";

const REQUIRE = /(?<![\w$]|[^.]\.)require\(\s*(?:\/\*.*?\*\/\s*)?(["'`])([^"'`\n$]+)\1\s*,?\s*\)/g;
const COMMENT_LINE = /^[ \t]*(\* |\/\/).*$/gm;

type Resolver = ReturnType<typeof createIdResolver>;
const resolvers = new WeakMap<DevEnvironment, [imported: Resolver, required: Resolver]>();

/** The "require" condition is lost when one plugin asks another, so their answer counts only where it is their own. */
async function resolveRequired(environment: DevEnvironment, source: string, file: string): Promise<string | undefined> {
  const resolving = environment.pluginContainer.resolveId(source, file, { kind: "require-call" });
  const byPlugins = (await resolving.catch(() => null))?.id;
  if (source.startsWith(".") || /^react(-dom)?(\/|$)/.test(source)) return byPlugins;
  const config = environment.getTopLevelConfig();
  if (!resolvers.has(environment))
    resolvers.set(environment, [createIdResolver(config), createIdResolver(config, { isRequire: true })]);
  const [asImport, asRequire] = await Promise.all(
    resolvers.get(environment)!.map((resolve) => resolve(environment, source, file).catch(() => undefined)),
  );
  return byPlugins === asImport ? (asRequire ?? asImport) : byPlugins;
}

/** The id of each module that this code may require. One too many does no harm, since none runs before it is asked for. */
export async function findRequired(
  environment: DevEnvironment,
  file: string,
  code: string,
): Promise<Record<string, string>> {
  if (!code.includes("require(")) return {};
  const sources = new Set([...code.replace(COMMENT_LINE, "").matchAll(REQUIRE)].map((match) => match[2]!));
  const pairs = await Promise.all(
    [...sources].map(async (source) => {
      if (isServer(environment) && isBuiltin(source)) return [];
      const id = await resolveRequired(environment, source, file);
      return id && !id.endsWith(".node") ? [[source, id.startsWith("\0") ? source : id] as const] : [];
    }),
  );
  return Object.fromEntries(pairs.flat());
}
