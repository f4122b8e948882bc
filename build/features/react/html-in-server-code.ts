import type { Plugin } from "vite";
import type { ChosenReact } from "../../project/react.ts";

const HTML_RENDERER = /^react-dom\/(server|static)(\.\w+)?$/;
const PART_OF_RENDERER = /\/react-dom\/cjs\/react-dom(-server[\w.-]*)?\.(production|development)\.js/;

/**
 * Lets handlers and actions render HTML, as for an email. The React of server components refuses that, so the renderer
 * gets the ordinary React, for itself alone.
 */
export function htmlInServerCode({ server }: ChosenReact): Plugin {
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
        return PART_OF_RENDERER.test(importer) ? `${source === "react" ? reactDir : domDir}/index.js` : undefined;
      },
    },
  };
}
