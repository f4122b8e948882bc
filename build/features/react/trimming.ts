// Every visitor loads React and every render runs it, so what only surrounds it is taken off.
import type { Plugin } from "vite";
import { packageFile } from "../../project/package-files.ts";

const ROUTINE_ERRORS = /(?<!new )\bError\((\s*"(?:This render completed successfully|Connection closed)\.[^"]*"\s*)\)/g;
const ERROR_WITHOUT_STACK = `\nvar errorWithoutStack = require(${JSON.stringify(packageFile("worker/render/node-modules.ts"))}).errorWithoutStack;\n`;

function trim(file: RegExp, edit: (code: string) => string, side = "client"): Plugin {
  return {
    name: "selvage:trim-react",
    apply: "build",
    applyToEnvironment: ({ config }) => config.consumer === side,
    transform: { filter: { id: file }, handler: (code) => ({ code: edit(code), map: null }) },
  };
}

export const trimming: Plugin[] = [
  // React DOM asks its developer tools whether the bundler has removed its development code. Ours has.
  trim(/\/react-dom\/(index|client)\.js$/, (code) => code.replace(/^ *checkDCE\(\);$/m, "")),
  // A namespace of CommonJS needs the bundler's helpers, and named imports do not.
  trim(/\/plugin-rsc\/dist\/react\/browser\.js$/, (code) => {
    const names = [...new Set(code.match(/(?<=\bReactClient\.)\w+/g))].map((name) => `${name} as ReactClient_${name}`);
    return code.replace("* as ReactClient", `{ ${names} }`).replaceAll("ReactClient.", "ReactClient_");
  }),
  // Each render that succeeds ends with these two errors, whose stacks nobody reads. Taking a stack is slow in workerd.
  trim(
    /\/cjs\/react-server-dom-webpack-(server|client)\.node\.production\.js$/,
    (code) => code.replace(ROUTINE_ERRORS, "errorWithoutStack($1)") + ERROR_WITHOUT_STACK,
    "server",
  ),
];
