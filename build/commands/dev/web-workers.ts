import { readFileSync } from "node:fs";
import MagicString from "magic-string";
import type { Plugin } from "vite";
import { edited, fileOfId, SCRIPT } from "../../bundling/transforms.ts";

const NEW_WORKER =
  /\bnew\s+(?:Shared)?Worker\(\s*new\s+URL\(\s*(["'`])([^"'`$]+)\1\s*,\s*import\.meta\.url\s*,?\s*\)(?:\s*,?\s*(?=\))|\s*,\s*\{(?![^}]*\btype\b))/g;

/** The build bundles a web worker with its imports. Here the browser follows them, which only a module worker does. */
export const moduleWorkers: Plugin = {
  name: "selvage:dev-module-workers",
  applyToEnvironment: ({ name }) => name === "client",
  transform: {
    filter: { id: SCRIPT, code: /Worker\(/ },
    async handler(code, id) {
      const text = new MagicString(code);
      for (const { 0: call, 2: source = "", index } of code.matchAll(NEW_WORKER)) {
        const found = await this.resolve(source, id);
        if (!found || /\bimportScripts\(/.test(readFileSync(fileOfId(found.id), "utf8"))) continue;
        const comma = /,\s*$/.test(call) ? "" : ",";
        text.appendLeft(index + call.length, call.endsWith("{") ? ' type: "module",' : `${comma} { type: "module" }`);
      }
      return edited(text);
    },
  },
};
