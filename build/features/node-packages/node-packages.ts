import type { Plugin } from "vite";
import type { Feature } from "../../bundling/context.ts";
import { type PackagePatch, redirectImports } from "../../bundling/package-patches.ts";
import { isServer, SCRIPT } from "../../bundling/transforms.ts";
import { NATIVE_STAND_INS } from "../../project/support/native-stand-ins.ts";
import { packageFile } from "../../project/package-files.ts";

const standIn = (name: string) => packageFile(`worker/node/packages/${name}.ts`);

const PATCHES: PackagePatch[] = [
  {
    file: /\/node_modules\/pino\/lib\/transport\.js$/,
    apply: () => `module.exports = require(${JSON.stringify(standIn("pino-transport"))}).transport;`,
  },
  { file: SCRIPT, mentions: "debuglog", apply: (code) => redirectImports(code, /(node:)?util/, standIn("util")) },
];

/** Stands in for what popular packages want of Node, and a Worker does not have. */
export function nodePackages(): Feature {
  const plugin: Plugin = {
    name: "selvage:node-packages",
    enforce: "pre",
    applyToEnvironment: isServer,
    resolveId: {
      filter: { id: new RegExp(`^(${Object.keys(NATIVE_STAND_INS).join("|")})$`) },
      handler: (source) => standIn(NATIVE_STAND_INS[source]!),
    },
  };
  return { plugins: [plugin], patches: PATCHES };
}
