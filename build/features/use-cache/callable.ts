// A client component may import the functions of a "use cache" file. They then go through a module of actions, so that
// a file which no client component imports offers nothing to the outside.
import type { Plugin } from "vite";

const QUERY = "?selvage-callable=";

/** What the browser gets in place of the file. */
export function callsOnServer(id: string, names: string[]): string {
  return `export { ${names} } from ${JSON.stringify(id.replace(/\?.*/, "") + QUERY + names)};`;
}

export const callableModules: Plugin = {
  name: "selvage:callable-cache",
  enforce: "pre",
  load: {
    filter: { id: /\?selvage-callable=/ },
    handler(id) {
      const [file, names = ""] = id.split(QUERY);
      return `"use server";\nexport { ${names} } from ${JSON.stringify(file)};`;
    },
  },
};
