import module from "node:module";

const CUTS_PATHS = /\/(vite\/dist\/node\/chunks\/node|@vitejs\/plugin-rsc\/dist\/plugin-[\w-]+)\.js$/;

/**
 * Vite's development server cuts every path at a "#", so it finds nothing in a folder such as `C#`. This has it cut
 * only in a file's name. It must run before Vite loads, and can go when Vite tells paths from URLs.
 */
export function allowHashInFolders(): void {
  module.registerHooks?.({
    load(url, context, nextLoad) {
      const loaded = nextLoad(url, context);
      if (!CUTS_PATHS.test(url)) return loaded;
      const source = String(loaded.source).replace("postfixRE = /[?#].*$/", () => "postfixRE = /\\?.*$|#[^/]*$/");
      return { ...loaded, source };
    },
  });
}
