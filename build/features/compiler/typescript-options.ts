import { transformSync } from "rolldown/utils";
import type { Plugin } from "vite";
import { APP_SOURCE } from "../../bundling/transforms.ts";
import type { Project } from "../../project/project.ts";

/**
 * The bundler finds a tsconfig.json by itself. This is for the options that change what code does, where they stand in
 * a jsconfig.json, in the file that `typescript.tsconfigPath` names, in a Babel config or in `compiler.emotion`.
 */
export function typeScriptOptions(project: Project, importSource: string | undefined): Plugin | undefined {
  const { name = "tsconfig.json", compilerOptions = {} } = project.tsconfig ?? {};
  const { experimentalDecorators, emitDecoratorMetadata, useDefineForClassFields, jsxImportSource } = compilerOptions;
  const wanted = {
    experimentalDecorators,
    emitDecoratorMetadata,
    useDefineForClassFields,
    jsxImportSource: jsxImportSource && jsxImportSource !== "react" ? jsxImportSource : importSource,
  };
  if (!importSource && (name === "tsconfig.json" || Object.values(wanted).every((value) => value === undefined)))
    return undefined;
  return {
    name: "selvage:typescript-options",
    enforce: "pre",
    transform: {
      filter: { id: APP_SOURCE },
      handler(source, id) {
        // Server components cannot have the context that such a JSX runtime reads.
        const isPlain = this.environment.name === "rsc" && wanted.jsxImportSource === "@emotion/react";
        const { code, map, errors } = transformSync(id, source, {
          lang: /\.[cm]?ts$/.test(id) ? "ts" : "tsx",
          jsx: { runtime: "automatic", development: project.mode === "development" },
          sourcemap: true,
          tsconfig: { compilerOptions: { ...wanted, ...(isPlain && { jsxImportSource: "react" }) } },
        });
        return errors.length === 0 ? { code, map } : undefined;
      },
    },
  };
}
