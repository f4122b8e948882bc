import { existsSync } from "node:fs";
import { join } from "node:path";
import type { ParserOptions, TransformOptions } from "@babel/core";
import type { Plugin } from "vite";
import { compiledSource, oncePerSource } from "../../bundling/transforms.ts";
import { BuildError } from "../../messages/build-error.ts";
import type { Mode } from "../../project/env-files.ts";
import type { Project } from "../../project/project.ts";
import { readText } from "../../project/read-text.ts";

type Fields = Record<string, unknown>;

const FILES = [
  ".babelrc",
  ...["json", "js", "mjs", "cjs"].flatMap((end) => [`.babelrc.${end}`, `babel.config.${end}`]),
];

export interface BabelConfig {
  options: TransformOptions;
  /** What the config tells the `next/babel` preset, whose work our own transforms do. */
  styledJsx: object | undefined;
  importSource: string | undefined;
}

/** What a config's function gets. It is asked once, for all bundles. */
function babelApi(mode: Mode): object {
  const cache = Object.assign(() => {}, {
    forever() {},
    never() {},
    using: (read: () => unknown) => read(),
    invalidate: (read: () => unknown) => read(),
  });
  const env = (wanted?: string | string[] | ((name: string) => unknown)) =>
    typeof wanted === "function" ? wanted(mode) : wanted === undefined ? mode : [wanted].flat().includes(mode);
  return {
    cache,
    env,
    caller: (read: (caller: object) => unknown) => read({ name: "selvage", supportsStaticESM: true }),
    assertVersion() {},
    version: "7.29.0",
  };
}

/** The app's own Babel config, if it asks for more than Next.js does anyway. */
export async function readBabelConfig({ root, mode }: Project): Promise<BabelConfig | undefined> {
  const name = FILES.find((candidate) => existsSync(join(root, candidate)));
  if (!name) return undefined;
  const path = join(root, name);
  const jiti = (await import("jiti")).createJiti(path, { fsCache: false });
  let written: unknown;
  try {
    written = /(rc|json)$/.test(name)
      ? (await import("json5")).default.parse(readText(path))
      : await jiti.import(path, { default: true });
    if (typeof written === "function") written = written(babelApi(mode));
  } catch (error) {
    if (error instanceof BuildError) throw error;
    throw new BuildError(
      `${name} could not be loaded: ${(error as Error).message.split("\nRequire stack")[0]}\nCorrect the file.`,
    );
  }

  const told: Record<string, Fields | undefined> = {};
  function withoutOurs(scope: unknown): Fields {
    const { presets = [], env, overrides, $schema: _, ...rest } = Object(scope);
    const others = (presets as unknown[]).filter((preset) => {
      const [source, options] = [preset].flat();
      if (!/(^|\/)next\/babel(\.js)?$/.test(String(source))) return true;
      return void Object.assign(told, options);
    });
    return {
      ...rest,
      presets: others,
      ...(env?.[mode] && { env: { [mode]: withoutOurs(env[mode]) } }),
      ...(overrides && { overrides: overrides.map(withoutOurs) }),
    };
  }
  const options = withoutOurs(written);
  return {
    options,
    styledJsx: told["styled-jsx"],
    importSource: told["preset-react"]?.importSource as string | undefined,
  };
}

/** Runs Babel with these options on the files that hold `trigger`. It leaves JSX and types to the bundler. */
export function babel(
  project: Project,
  name: string,
  trigger: RegExp | undefined,
  options: TransformOptions,
  files = compiledSource(project),
): Plugin {
  const run = oncePerSource(async (code, id) => {
    const { transformAsync } = await import("@babel/core");
    const plugins: ParserOptions["plugins"] = /\.[cm]?ts$/.test(id) ? ["typescript"] : ["jsx", "typescript"];
    const result = await transformAsync(code, {
      ...options,
      cwd: project.root,
      envName: project.mode,
      filename: id,
      babelrc: false,
      configFile: false,
      sourceMaps: true,
      parserOpts: { plugins },
      caller: { name: "selvage", supportsStaticESM: true, supportsDynamicImport: true },
    });
    return result?.code ? { code: result.code, map: JSON.stringify(result.map) } : undefined;
  });
  return { name: `selvage:${name}`, enforce: "pre", transform: { filter: { id: files, code: trigger }, handler: run } };
}
