import { relative } from "node:path";
import type { types } from "@babel/core";
import type { Plugin } from "vite";
import { BuildError } from "../../messages/build-error.ts";

const SERVER_EXPORTS = ["getStaticProps", "getStaticPaths", "getServerSideProps"];

const isForServer = (node: types.Node | null | undefined) =>
  node?.type === "Identifier" && SERVER_EXPORTS.includes(node.name);

/** Whether anything is left of the export. */
function dropFrom(node: types.ExportNamedDeclaration): boolean {
  const { declaration } = node;
  if (declaration?.type === "FunctionDeclaration") return !isForServer(declaration.id);
  if (declaration?.type !== "VariableDeclaration") {
    node.specifiers = node.specifiers.filter(({ exported }) => !isForServer(exported));
    return Boolean(declaration) || node.specifiers.length > 0;
  }
  declaration.declarations = declaration.declarations.filter(({ id }) => {
    if (id.type !== "ObjectPattern") return !isForServer(id);
    id.properties = id.properties.filter(
      (property) => property.type !== "ObjectProperty" || !isForServer(property.value),
    );
    return id.properties.length > 0;
  });
  return declaration.declarations.length > 0;
}

/** Takes a page's data functions out of the browser's copy, with all that only they use or import. */
export function stripServerCode(root: string, isPage: (id: string) => boolean): Plugin {
  return {
    name: "selvage:strip-server-code",
    applyToEnvironment: ({ name }) => name === "client",
    transform: {
      filter: { code: [...SERVER_EXPORTS, "export *"] },
      async handler(code, id) {
        if (!isPage(id)) return undefined;
        const babel = await import("@babel/core");
        const { deadCodeElimination, findReferencedIdentifiers } = await import("babel-dead-code-elimination");
        const options = {
          filename: id,
          babelrc: false,
          configFile: false,
          sourceMaps: true,
          cloneInputAst: false,
        } as const;
        const ast = (await babel.parseAsync(code, options))!;
        if (ast.program.body.some((node) => node.type === "ExportAllDeclaration")) {
          throw new BuildError(
            `${relative(root, id)}: \`export *\` in a page could send server code to the browser. Export each name by itself.`,
          );
        }
        const used = findReferencedIdentifiers(ast);
        ast.program.body = ast.program.body.filter((node) => node.type !== "ExportNamedDeclaration" || dropFrom(node));
        deadCodeElimination(ast, used);
        const result = await babel.transformFromAstAsync(ast, code, options);
        return { code: result?.code ?? "", map: JSON.stringify(result?.map) };
      },
    },
  };
}
