import { relative } from "node:path";
import { hasDirective, transformHoistInlineDirective, transformWrapExport } from "@vitejs/plugin-rsc/transforms";
import { type ESTree, normalizePath, parseAst, type Plugin } from "vite";
import type { CachedFunction } from "../../../protocol/cache/directive.ts";
import type { BuildContext, Feature } from "../../bundling/context.ts";
import { BuildError } from "../../messages/build-error.ts";
import { packageFile } from "../../project/package-files.ts";
import type { Project } from "../../project/project.ts";
import { callableModules, callsOnServer } from "./callable.ts";

const DIRECTIVE = /^use cache(?::.*)?$/;
const KINDS: Record<string, CachedFunction["kind"] | undefined> = {
  "use cache": "shared",
  "use cache: remote": "shared",
  "use cache: private": "private",
};
const REPLACED_DECLARATION = /const ([\w$]+) = ((\$\$hoist_\d+_[\w$]+)(?:\.bind\(null, [^;]*\))?);/g;
const WRAP = "$$cached";

/** `$$refer` makes the action through which a client component calls a cached function that it was passed. */
const RUNTIME = `
import { cached as ${WRAP}, callCached as $$callCached, standFor as $$standFor } from ${JSON.stringify(packageFile("worker/data-cache/directive/cached.ts"))};
function $$refer(name, bound) {
  return async function cachedFunction(...values) {
    "use server";
    return $$callCached(name, [...bound, ...values]);
  };
}`;

interface FunctionNode {
  type: string;
  start: number;
  end: number;
  params?: { type: string; properties?: { computed?: boolean; key?: { name?: string } }[] }[];
}

/** Rewrites a module so that its cached functions go through the cache. Undefined if it has none. */
export function transformDirectives(code: string, program: ESTree.Program, file: string) {
  function wrap(value: string, name: string, directive: string, node: FunctionNode | undefined, captured = 0): string {
    const kind = KINDS[directive];
    if (!kind) {
      throw new BuildError(
        `${file}: "${directive}" is unknown. Write "use cache", "use cache: remote" or "use cache: private".`,
      );
    }
    const takesAll =
      node?.params?.at(-1)?.type === "RestElement" || /\barguments\b/.test(code.slice(node?.start, node?.end));
    const arity = node?.params && !takesAll ? captured + node.params.length : undefined;
    const isOtherProp = ({ computed, key }: { computed?: boolean; key?: { name?: string } }) =>
      !computed && (key?.name ?? "params") !== "params";
    const ignoresParams =
      (captured === 0 && !takesAll && node?.params?.[0]?.properties?.every(isOtherProp)) || undefined;
    return `${WRAP}(${value}, ${JSON.stringify({ file, name, kind, arity, ignoresParams } satisfies CachedFunction)}, $$refer)`;
  }

  const whole = directiveOf(program);
  const declared = new Set<string>();
  try {
    const inline = transformHoistInlineDirective(code, program, {
      directive: DIRECTIVE,
      rejectNonAsyncFunction: true,
      hoistRuntime: true,
      noExport: true,
      runtime(value, name, { directiveMatch, valueNode, bindVars }) {
        if (valueNode.type === "FunctionDeclaration") declared.add(name);
        return wrap(value, name, directiveMatch[0], valueNode as unknown as FunctionNode, bindVars.length);
      },
    });
    const hoisted = inline.output
      .toString()
      // A declaration may be called from above its place, and the constant that has replaced it may not.
      .replace(REPLACED_DECLARATION, (constant, own, call, name) =>
        declared.has(name)
          ? `async function ${own}(...$$values) { return ${call}(...$$values); } $$standFor(${own}, () => ${call});`
          : constant,
      )
      // Inline actions are hoisted under the same names afterwards.
      .replaceAll("$$hoist_", () => "$$cache_");
    const exported: string[] = [];
    const output =
      whole &&
      transformWrapExport(hoisted, parseAst(hoisted), {
        filter(name, { isFunction, valueNode }) {
          const { body } = Object(Object(valueNode).body);
          if (!Array.isArray(body) || !hasDirective(body, "use server")) return isFunction !== false;
          // An action stays an action.
          if (!exported.includes(name)) exported.push(name);
          return false;
        },
        rejectNonAsyncFunction: true,
        runtime(value, name, { valueNode }) {
          exported.push(name);
          return wrap(value, name, whole, valueNode as FunctionNode | undefined);
        },
      }).output;
    if (!output && inline.names.length === 0) return undefined;
    const map = (output && inline.names.length === 0 ? output : inline.output).generateMap({ hires: "boundary" });
    return { code: (output ? output.toString() : hoisted) + RUNTIME, map, exported };
  } catch (error) {
    if (!/non async/.test(String(error))) throw error;
    throw new BuildError(
      `${file}: a function under "use cache" must be async. Add \`async\`, or move it to another file.`,
    );
  }
}

function directiveOf({ body }: ESTree.Program): string | undefined {
  return (
    body.map((node) => ("directive" in node ? node.directive : undefined)).find((it) => it && DIRECTIVE.test(it)) ??
    undefined
  );
}

export function useCache({ project }: BuildContext): Feature {
  return { plugins: [callableModules, directivePlugin(project)] };
}

function directivePlugin({ root, config, configFile }: Project): Plugin {
  return {
    name: "selvage:use-cache",
    transform: {
      filter: {
        code: /["']use cache/,
        id: { exclude: [/^\0/, `${packageFile("")}/{client,protocol,worker}/**`, /\.(css|scss|sass|json)(\?|$)/] },
      },
      handler(code, id) {
        const file = normalizePath(relative(root, id.replace(/\?.*/, "")));
        const program = parseAst(code);
        const result = transformDirectives(code, program, file);
        // In the browser's bundle, a file of actions becomes references to them.
        if (!result || (this.environment.name !== "rsc" && hasDirective(program.body, "use server"))) return undefined;
        if (!config.cacheComponents && !config.useCache) {
          throw new BuildError(
            `${file}: "use cache" needs Cache Components. Set \`cacheComponents: true\` in ${configFile}.`,
          );
        }
        const isClient = hasDirective(program.body, "use client");
        if (this.environment.name === "rsc" && !isClient) return result;
        if (!isClient && directiveOf(program)) return { code: callsOnServer(id, result.exported), map: null };
        throw new BuildError(
          `${file}: "use cache" works only on the server, but this is part of a client component. Move the function to a file that starts with the directive.`,
        );
      },
    },
  };
}
