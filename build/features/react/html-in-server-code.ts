import type { Plugin } from "vite";
import type { BuildContext } from "../../bundling/context.ts";
import { owningPackage } from "../../project/dependencies/packages.ts";

const HTML_RENDERER = /^react-dom\/(server|static)(\.\w+)?$/;
const PART_OF_RENDERER = /\/react-dom\/cjs\/react-dom(-server[\w.-]*)?\.(production|development)\.js/;

/**
 * Lets handlers and actions render HTML, as for an email. The React of server components refuses that, so the renderer
 * gets the ordinary React. So does a package that Next.js leaves to Node, with the others of its scope.
 */
export function htmlInServerCode({ react: { server }, project }: BuildContext): Plugin {
  const families = project.config.serverExternalPackages
    .concat("@react-pdf/renderer")
    .map((name) => name.split("/")[0]);
  const isLeftToNode = (path: string) => families.includes(owningPackage(path)?.name.split("/")[0]);
  const [reactDir, domDir] = [server.react.dir, server["react-dom"].dir];
  return {
    name: "selvage:html-in-server-code",
    enforce: "pre",
    applyToEnvironment: ({ name }) => name === "rsc",
    resolveId: {
      order: "pre",
      filter: { id: [HTML_RENDERER, /^react(-dom)?$/] },
      handler(source, importer = "") {
        const entry = HTML_RENDERER.exec(source)?.[1];
        if (entry) return `${domDir}/${entry}.node.js`;
        return PART_OF_RENDERER.test(importer) || isLeftToNode(importer)
          ? `${source === "react" ? reactDir : domDir}/index.js`
          : undefined;
      },
    },
  };
}
