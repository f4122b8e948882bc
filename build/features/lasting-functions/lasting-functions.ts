import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { relative } from "node:path";
import MagicString from "magic-string";
import type { ESTree } from "rolldown/utils";
import type { Plugin } from "vite";
import type { BuildContext, Feature } from "../../bundling/context.ts";
import { APP_SOURCE, edited, fileOfId, isScan, OWN_SOURCE } from "../../bundling/transforms.ts";
import { nameOf, SourceFile } from "../../project/source-file.ts";
import { readWranglerSettings } from "../../project/wrangler/wrangler-settings.ts";

/** The calls that initialise a module's own variables. One inside a function may be handed code from anywhere. */
function findCalls({ body }: ESTree.Program): ESTree.CallExpression[] {
  const names = body
    .flatMap((node) =>
      node.type === "ImportDeclaration" && /^next\/cache(\.js)?$/.test(node.source.value) ? node.specifiers : [],
    )
    .flatMap((one) =>
      one.type === "ImportSpecifier" && nameOf(one.imported) === "unstable_cache" ? [one.local.name] : [],
    );
  return body
    .map((node) => (node.type === "ExportNamedDeclaration" ? node.declaration : node))
    .flatMap((node) => (node?.type === "VariableDeclaration" ? node.declarations : []))
    .flatMap(({ init }) =>
      init?.type === "CallExpression" && init.callee.type === "Identifier" && names.includes(init.callee.name)
        ? [init]
        : [],
    );
}

/**
 * Tells `unstable_cache` a hash of all the code that its function can reach, so that its results can outlive a deploy.
 * The function's own text will not do: once minified, that of two functions can be the same.
 */
export function lastingFunctions({ project, imports }: BuildContext): Feature {
  function hashOf(id: string): string {
    // What the build writes into the code counts as part of it.
    const inlined = Object.entries(process.env).filter(
      ([name]) => name.startsWith("NEXT_PUBLIC_") || name in project.env,
    );
    const hash = createHash("sha256").update(
      JSON.stringify([
        inlined.sort(),
        project.config.env,
        project.config.compiler,
        readWranglerSettings(project.root).vars,
      ]),
    );
    for (const file of [...imports.partsOf(id)].map(fileOfId).sort()) {
      if (file.includes("\0") || OWN_SOURCE.test(file) || !existsSync(file)) continue;
      hash.update(`${relative(project.root, file)}\0`).update(readFileSync(file));
    }
    return hash.update(relative(project.root, id)).digest("base64url").slice(0, 22);
  }

  const plugin: Plugin = {
    name: "selvage:lasting-functions",
    enforce: "pre",
    apply: "build",
    applyToEnvironment: ({ name }) => name === "rsc",
    transform: {
      filter: { id: APP_SOURCE, code: "unstable_cache" },
      handler(code, id) {
        const calls = isScan(this.environment) ? [] : findCalls(new SourceFile(project.root, id, code).program);
        const [text, hash] = [new MagicString(code), calls.length > 0 && hashOf(id)];
        calls.forEach(({ callee }, index) => text.appendLeft(callee.end, `.bind("${hash}:${index}")`));
        return edited(text);
      },
    },
  };
  return { plugins: [plugin] };
}
