// Every visitor loads React, so what only surrounds it is taken off.
import type { Plugin } from "vite";

function trim(file: RegExp, edit: (code: string) => string): Plugin {
  return {
    name: "selvage:trim-react",
    apply: "build",
    applyToEnvironment: ({ name }) => name === "client",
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
];
