import { createRequire } from "node:module";
import { join } from "node:path";
import { transformSync } from "rolldown/utils";
import type { Plugin } from "vite";
import { isRecord } from "../../../protocol/json.ts";
import type { BuildContext, Feature } from "../../bundling/context.ts";
import { APP_SOURCE, compiledSource, isScan } from "../../bundling/transforms.ts";
import { BuildError } from "../../messages/build-error.ts";
import { packageManagerOf } from "../../project/dependencies/package-manager.ts";
import type { Project } from "../../project/project.ts";
import { babel, readBabelConfig } from "./babel.ts";
import { relayArtifacts, styledCssProp, withoutConsole, withoutProperties } from "./source-edits.ts";
import { typeScriptOptions } from "./typescript-options.ts";

const optionsOf = (value: unknown) => (isRecord(value) ? value : {});

/** The transforms that Next.js applies to the app's own source, most of them at the config's request. */
export async function compiler({ project, warn }: BuildContext): Promise<Feature> {
  const { root, config, configFile, mode } = project;
  const { styledComponents, emotion, removeConsole, reactRemoveProperties, relay } = config.compiler;
  const styledJsx = createRequire(import.meta.url).resolve("styled-jsx/babel");
  const babelConfig = await readBabelConfig(project);
  const plugins = [
    babel(project, "styled-jsx", /<style\s[^>]*\bjsx\b|styled-jsx\/css/, {
      plugins: [[styledJsx, { optimizeForSpeed: false, ...babelConfig?.styledJsx }]],
    }),
  ];

  function findInApp(name: string, from = join(root, "package.json")): string | undefined {
    try {
      return createRequire(from).resolve(name);
    } catch {
      return undefined;
    }
  }

  if (config.reactCompiler) {
    const path = findInApp("babel-plugin-react-compiler");
    if (!path)
      throw new BuildError(
        `${configFile}: \`reactCompiler\` needs a package that is missing. Run \`${packageManagerOf(root).addDev} babel-plugin-react-compiler\`.`,
      );
    // Memoisation pays only where components render again, and it must see the source before any other transform.
    const plugin = babel(
      project,
      "react-compiler",
      /<\/|\/>|\buse[A-Z]/,
      { plugins: [[path, optionsOf(config.reactCompiler)]] },
      APP_SOURCE,
    );
    plugins.unshift({ ...plugin, applyToEnvironment: ({ name }) => name === "client" });
  }
  if (emotion) {
    const path = findInApp("@emotion/babel-plugin") ?? findInApp("@emotion/babel-plugin", findInApp("@emotion/react"));
    if (path)
      plugins.push(
        babel(project, "emotion", /@emotion\//, { plugins: [[path, { sourceMap: false, ...optionsOf(emotion) }]] }),
      );
    else warn(`${configFile}: \`compiler.emotion\` has no effect until @emotion/react is installed.`);
  }
  if (styledComponents && optionsOf(styledComponents).cssProp !== false) plugins.push(styledCssProp(root));
  if (relay) plugins.push(relayArtifacts(root, relay));
  if (reactRemoveProperties) plugins.push(withoutProperties(root, reactRemoveProperties));
  if (styledComponents) plugins.push(stableStyledComponents(project, optionsOf(styledComponents)));
  if (removeConsole && mode === "production")
    plugins.push(withoutConsole(root, removeConsole === true ? [] : (removeConsole.exclude ?? [])));
  if (babelConfig) plugins.unshift(babel(project, "babel-config", undefined, babelConfig.options, APP_SOURCE));
  const emotionSource = emotion && findInApp("@emotion/react") ? "@emotion/react" : undefined;
  return { plugins: [plugins, typeScriptOptions(project, babelConfig?.importSource ?? emotionSource)] };
}

/** Gives each styled component an id that is the same on the server and in the browser. */
function stableStyledComponents(project: Project, options: object): Plugin {
  return {
    name: "selvage:styled-components",
    enforce: "pre",
    transform: {
      filter: { id: compiledSource(project), code: "styled-components" },
      handler(source, id) {
        if (isScan(this.environment)) return undefined;
        const lang = /\.[cm]?ts$/.test(id) ? "ts" : "tsx";
        const plugins = { styledComponents: { ssr: true, ...options } };
        const { code, map, errors } = transformSync(id, source, {
          lang,
          jsx: "preserve",
          sourcemap: true,
          tsconfig: false,
          plugins,
        });
        return errors.length === 0 ? { code, map } : undefined;
      },
    },
  };
}
