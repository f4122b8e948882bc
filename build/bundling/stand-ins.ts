// An error thrown by a resolver loses its message on the way through other plugins, so a module stands for it.
import type { Plugin } from "vite";
import { BuildError } from "../messages/build-error.ts";
import { isScan } from "./transforms.ts";

const FAILS_BUILD = "\0selvage:fails-build:";
const FAILS_ON_LOAD = "\0selvage:fails-on-load:";

const encode = (message: string): string => Buffer.from(message).toString("base64url");
export const failingBuild = (message: string): string => FAILS_BUILD + encode(message);
export const failingOnLoad = (message: string): string => FAILS_ON_LOAD + encode(message);

/** Whether the import that was resolved to this leads nowhere. */
export const isStandIn = (id: string): boolean => id.startsWith(FAILS_BUILD) || id.startsWith(FAILS_ON_LOAD);

export const standInModules: Plugin = {
  name: "selvage:stand-ins",
  enforce: "pre",
  load: {
    filter: { id: new RegExp(`^(${FAILS_BUILD}|${FAILS_ON_LOAD})`) },
    handler(id) {
      const message = Buffer.from(id.slice(id.lastIndexOf(":") + 1), "base64url").toString();
      // The scan sees every import as a static one.
      if (id.startsWith(FAILS_BUILD) && !isScan(this.environment)) throw new BuildError(message);
      const failure = `throw Object.assign(new Error(${JSON.stringify(message)}), { code: "MODULE_NOT_FOUND" });`;
      // As CommonJS it has whichever names are imported from it.
      return {
        code: this.environment.mode === "build" ? `${failure}\nmodule.exports = {};` : failure,
        moduleType: "js",
      };
    },
  },
};
