import { Visitor } from "rolldown/utils";
import type { Plugin } from "vite";
import { unlistedImage } from "../../../protocol/content/images.ts";
import type { BuildContext } from "../../bundling/context.ts";
import { APP_SOURCE } from "../../bundling/transforms.ts";
import { SourceFile } from "../../project/source-file.ts";
import { optimizerSettings } from "./image-settings.ts";

/** Warns of an `<Image>` whose written `src` the optimizer will refuse. */
export function unlistedHosts({ project, warn }: BuildContext): Plugin {
  return {
    name: "selvage:unlisted-hosts",
    apply: "build",
    enforce: "pre",
    transform: {
      filter: { id: APP_SOURCE, code: /\bsrc=["']https?:/ },
      handler(code, id) {
        const file = SourceFile.attempt(project.root, id, code);
        const names = file?.defaultImports(/^next\/(legacy\/)?image$/) ?? [];
        if (!file || names.length === 0) return;
        new Visitor({
          JSXOpeningElement({ name, attributes }) {
            const isPlain = attributes.every(
              (it) => it.type === "JSXAttribute" && !/^(loader|unoptimized)$/.test(String(it.name.name)),
            );
            if (name.type !== "JSXIdentifier" || !names.includes(name.name) || !isPlain) return;
            for (const it of attributes) {
              const src =
                it.type === "JSXAttribute" && it.name.name === "src" && it.value?.type === "Literal" && it.value.value;
              const problem =
                src && !/\.svg($|\?)/.test(src) && unlistedImage(src, optimizerSettings(project).remotePatterns);
              if (problem) warn(file.about(it, problem));
            }
          },
        }).visit(file.program);
      },
    },
  };
}
