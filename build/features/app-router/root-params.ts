import { fileURLToPath } from "node:url";
import type { Plugin } from "vite";
import { parseFolder } from "../../../protocol/folder.ts";
import type { RouteRecord } from "../../../protocol/route-table.ts";
import { virtualModule } from "../../bundling/data-module.ts";

const GETTER = fileURLToPath(new URL("../../../worker/request/root-param.ts", import.meta.url));

/** The params of the folders down to any root layout. */
export function rootParamNames(routes: RouteRecord[]): string[] {
  const folders = routes.flatMap((route) => (route.kind === "page" ? route.root.split("/") : [])).map(parseFolder);
  return [...new Set(folders.flatMap((folder) => ("param" in folder ? [folder.param] : [])))];
}

/** `next/root-params` has one export for each root param. */
export function rootParamsModule(routes: () => RouteRecord[]): Plugin {
  const source = () => {
    const getters = rootParamNames(routes()).map((name, index) => {
      const quoted = JSON.stringify(name);
      return `const getter${index} = rootParamGetter(${quoted});\nexport { getter${index} as ${quoted} };`;
    });
    return [`import "server-only";`, `import { rootParamGetter } from ${JSON.stringify(GETTER)};`, ...getters].join(
      "\n",
    );
  };
  return { ...virtualModule("next/root-params", source), enforce: "pre" };
}
