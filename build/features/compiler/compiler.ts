import { createRequire } from "node:module";
import { join } from "node:path";
import type { PluginItem } from "@babel/core";
import MagicString from "magic-string";
import { transformSync, Visitor } from "rolldown/utils";
import type { Plugin } from "vite";
import { isRecord } from "../../../protocol/json.ts";
import type { BuildContext, Feature } from "../../bundling/context.ts";
import { APP_SOURCE, edited, isScan } from "../../bundling/transforms.ts";
import { BuildError } from "../../messages/build-error.ts";
import { packageManagerOf } from "../../project/package-manager.ts";
import { nameOf, SourceFile } from "../../project/source-file.ts";

const optionsOf = (value: unknown) => (isRecord(value) ? value : {});

/** The transforms that Next.js applies to the app's own source, most of them at the config's request. */
export function compiler({ project, warn }: BuildContext): Feature {
  const { root, config, configFile, mode } = project;
  const { styledComponents, emotion, removeConsole } = config.compiler;
  const styledJsx = createRequire(import.meta.url).resolve("styled-jsx/babel");
  const plugins = [
    babel("styled-jsx", /<style\s[^>]*\bjsx\b|styled-jsx\/css/, [styledJsx, { optimizeForSpeed: false }]),
  ];

  function findInApp(name: string): string | undefined {
    try {
      return createRequire(join(root, "package.json")).resolve(name);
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
    const plugin = babel("react-compiler", /<\/|\/>|\buse[A-Z]/, [path, optionsOf(config.reactCompiler)]);
    plugins.unshift({ ...plugin, applyToEnvironment: ({ name }) => name === "client" });
  }
  if (emotion) {
    const path = findInApp("@emotion/babel-plugin");
    if (path) plugins.push(babel("emotion", /@emotion\//, [path, { sourceMap: false, ...optionsOf(emotion) }]));
    else warn(`${configFile}: \`compiler.emotion\` has no effect until @emotion/babel-plugin is installed.`);
  }
  if (styledComponents) plugins.push(stableStyledComponents(optionsOf(styledComponents)));
  if (removeConsole && mode === "production")
    plugins.push(withoutConsole(root, removeConsole === true ? [] : (removeConsole.exclude ?? [])));
  return { plugins };
}

function babel(name: string, trigger: RegExp, plugin: PluginItem): Plugin {
  return {
    name: `selvage:${name}`,
    enforce: "pre",
    transform: {
      filter: { id: APP_SOURCE, code: trigger },
      async handler(code, id) {
        const { transformAsync } = await import("@babel/core");
        const result = await transformAsync(code, {
          filename: id,
          babelrc: false,
          configFile: false,
          sourceMaps: true,
          plugins: [plugin],
          parserOpts: { plugins: /\.[cm]?ts$/.test(id) ? ["typescript"] : ["jsx", "typescript"] },
        });
        return result?.code ? { code: result.code, map: JSON.stringify(result.map) } : undefined;
      },
    },
  };
}

/** Gives each styled component an id that is the same on the server and in the browser. */
function stableStyledComponents(options: object): Plugin {
  return {
    name: "selvage:styled-components",
    enforce: "pre",
    transform: {
      filter: { id: APP_SOURCE, code: "styled-components" },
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

function withoutConsole(root: string, kept: string[]): Plugin {
  return {
    name: "selvage:remove-console",
    enforce: "pre",
    transform: {
      filter: { id: APP_SOURCE, code: "console." },
      handler(code, id) {
        const text = new MagicString(code);
        let doneUntil = 0;
        new Visitor({
          CallExpression({ callee, start, end }) {
            if (start < doneUntil || callee.type !== "MemberExpression" || nameOf(callee.object) !== "console") return;
            if (kept.includes(nameOf(callee.property) ?? "")) return;
            text.overwrite(start, (doneUntil = end), "undefined");
          },
        }).visit(new SourceFile(root, id, code).program);
        return edited(text);
      },
    },
  };
}
