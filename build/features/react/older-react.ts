import type { Plugin } from "vite";
import { isAtLeast } from "../../project/dependencies/installed.ts";
import { packageFile } from "../../project/package-files.ts";
import type { ChosenReact } from "../../project/dependencies/react.ts";

const ADAPTERS = packageFile("client/older-react/");
const REACT_IMPORT = /^import \{([^}]*)\} from "(react(?:-dom)?)";/gm;
const TAKES_REF = /^next\/(?:dist\/(?:esm\/)?client\/)?(link|form|image)(?:\.js)?$/;

const isOurs = (file: string) =>
  ["client/", "worker/"].some((folder) => file.startsWith(packageFile(folder))) && !file.startsWith(ADAPTERS);

/** Our own components are written for the newest React. Where `pages/` keeps an older one, they get what it lacks. */
export function olderReact({ client }: ChosenReact): Plugin | undefined {
  const { version } = client.react;
  if (isAtLeast(version, "19.2.0")) return undefined;
  const is18 = version.startsWith("18.");
  const adapterOf = (name: string) => {
    if (name === "useEffectEvent") return "effect-event.ts";
    return is18 && /^(use|useOptimistic|cloneElement|preload|preinit)$/.test(name) ? "react-18.ts" : undefined;
  };

  return {
    name: "selvage:older-react",
    enforce: "pre",
    applyToEnvironment: ({ name }) => name !== "rsc",
    resolveId: {
      order: "pre",
      filter: { id: [/^react\/jsx(-dev)?-runtime$/, TAKES_REF] },
      handler(source, importer = "") {
        if (!is18) return undefined;
        const component = TAKES_REF.exec(source)?.[1];
        if (component) return `${ADAPTERS}${component}.ts`;
        return isOurs(importer) ? `${ADAPTERS}jsx-runtime.ts` : undefined;
      },
    },
    transform: {
      filter: { id: /\.tsx?$/, code: /from "react(-dom)?"/ },
      handler(code, id) {
        if (!isOurs(id)) return undefined;
        const adapted = code.replace(REACT_IMPORT, (_, list: string, source: string) => {
          let added = "";
          const kept = list.replace(/\b(\w+)\b,?/g, (text, name: string) => {
            const adapter = adapterOf(name);
            if (adapter) added += `import { ${name} } from ${JSON.stringify(ADAPTERS + adapter)};`;
            return adapter ? "" : text;
          });
          return `import {${kept}} from "${source}";${added}`;
        });
        return { code: adapted, map: null };
      },
    },
  };
}
