import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { normalizePath, type Plugin } from "vite";
import { fileOfId, PACKAGES } from "../../bundling/transforms.ts";

/** Packages copy their package.json into `dist/`, where its `main` leads nowhere. Node then takes the folder's index. */
export const folderIndex: Plugin = {
  name: "selvage:folder-index",
  enforce: "pre",
  resolveId: {
    filter: { id: /^\.\.?(\/\.\.)*\/?$/ },
    async handler(source, importer = "", options) {
      const folder = resolve(dirname(importer), source);
      const index = join(folder, "index.js");
      if (!PACKAGES.test(importer) || !existsSync(join(folder, "package.json")) || !existsSync(index)) return undefined;
      const found = await this.resolve(source, importer, options).catch(() => null);
      return found && existsSync(fileOfId(found.id)) ? found : this.resolve(normalizePath(index), importer, options);
    },
  },
};
