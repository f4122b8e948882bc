import MagicString from "magic-string";
import type { Plugin } from "vite";
import { ASYNC_CONSTRUCTOR } from "../../../protocol/node.ts";
import type { BuildContext, Feature } from "../../bundling/context.ts";
import { edited, FOREIGN_SCRIPT, isScan, isServer, oncePerSource, PACKAGES } from "../../bundling/transforms.ts";
import { packageFile } from "../../project/package-files.ts";
import { filesOfPackages } from "../../project/dependencies/packages.ts";
import { SourceFile } from "../../project/source-file.ts";
import { findSites, namesVisibleAt, type Site } from "./sites.ts";

const INTERPRETING = "__selvageInterpreting";
const MAY_HAVE_SITES = /\bFunction\s*[(),;.?:|\n]|\beval\s*[(),;.]|async[^;]{0,30}\.constructor/;

/**
 * React must never reach an interpreter. The rest do without one on Workers, and would only carry its bytes: they are
 * faster without, or they fill gaps that workerd does not have.
 */
const LEFT_ALONE = filesOfPackages(
  `react react-dom react-server-dom-webpack @vitejs/plugin-rsc @vercel/og sval zod generate-function msgpackr cbor-x
   core-js core-js-pure regenerator-runtime @babel/runtime function-bind get-intrinsic setimmediate`.split(/\s+/),
);

/** Code that only asks whether it may compile is told no, and takes its other path, which beats an interpreter. */
const isProbe = ({ texts, isInTry, isStatement }: Site, id: string): boolean =>
  texts !== undefined && !ASYNC_CONSTRUCTOR.test(texts.join()) && isInTry && (isStatement || PACKAGES.test(id));

function rewrite(root: string, code: string, id: string): ReturnType<typeof edited> {
  const file = SourceFile.attempt(root, id, code);
  if (!file) return undefined;
  const text = new MagicString(code);
  for (const site of findSites(file, code)) {
    const { call, maker, texts } = site;
    if (texts?.length === 1 && /^\s*return this;?\s*$/.test(texts[0]!)) {
      // A line that starts with a bracket could continue the one above.
      text.overwrite(call.start, call.end, "Object(() => globalThis)");
    } else if (!isProbe(site, id)) {
      const names = file.isGlobal(call.callee, "eval") ? namesVisibleAt(file, code, call) : [];
      const locals = names.length > 0 ? `, { ${names.map((name) => `get ${name}() { return ${name}; }`)} }` : "";
      const [open, close] = call.type === "NewExpression" ? ["(", ")"] : ["", ""];
      text.prependRight(maker.start, `${open}${INTERPRETING}(`).appendLeft(maker.end, `${locals})${close}`);
    }
  }
  return edited(text);
}

/** Makes `new Function` and `eval` work in the Worker. In development they are the real ones. */
export function generatedCode({ project }: BuildContext): Feature {
  const convert = oncePerSource((code, id) => rewrite(project.root, code, id));
  const inject = { [INTERPRETING]: [packageFile("worker/node/interpreter.ts"), "interpreting"] as [string, string] };
  const plugin: Plugin = {
    name: "selvage:generated-code",
    apply: "build",
    applyToEnvironment: isServer,
    configEnvironment: (name) =>
      name === "client" ? undefined : { build: { rolldownOptions: { transform: { inject } } } },
    transform: {
      filter: { id: { exclude: [...FOREIGN_SCRIPT.exclude, LEFT_ALONE] }, code: MAY_HAVE_SITES },
      handler(code, id) {
        return isScan(this.environment) ? undefined : convert(code, id);
      },
    },
  };
  return { plugins: [plugin] };
}
