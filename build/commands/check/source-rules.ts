import { dirname, join } from "node:path";
import { type ESTree, Visitor } from "rolldown/utils";
import { targetOfInternal } from "../../features/next-modules/next-internals.ts";
import { fileSystemCall } from "../../features/read-files/path-uses.ts";
import { MODULE_SUPPORT } from "../../project/support/module-support.ts";
import { nextVersionOf } from "../../project/dependencies/next-version.ts";
import { supportOf } from "../../project/support/option-support.ts";
import { packageOf } from "../../project/dependencies/packages.ts";
import { nameOf } from "../../project/source-file.ts";
import { type AppModule, type Import, isOnlyForTypes } from "./app-modules.ts";
import { nativeRemedy } from "./packages.ts";

const ABSENT_BUILTINS: Record<string, string> = {
  child_process: "A Worker cannot start a process. Call a service, or a Cloudflare Container",
  cluster: "A Worker cannot start a process. Remove it: Cloudflare scales the Worker itself",
  worker_threads: "A Worker has one thread. Do the work in place, or send it to a queue",
  vm: "A Worker has no contexts to run code in. Use `new Function`",
  dgram: "A Worker has no UDP. Use a service that speaks HTTP or TCP",
  http2: "A Worker has no HTTP/2 client of its own. Use fetch",
  sqlite: "A Worker has no disk. Use D1",
};
const WRITES = /^(writeFile|appendFile|createWriteStream|mkdir|rm|unlink|rename|copyFile|writeJson)(Sync)?$/;

function importProblem({ source }: Import, from: string): string | undefined {
  if (/^next(\/|$)/.test(source)) {
    const support = supportOf(MODULE_SUPPORT, source.replace(/\.js$/, ""));
    if (support?.status === "supported" || source === "next/types" || targetOfInternal(source)) return undefined;
    return `"${source}" is not supported. ${support?.note ?? "Remove the import."}`;
  }
  const builtin = source.startsWith("node:") || source !== "sqlite" ? source.replace(/^node:/, "") : "";
  if (Object.hasOwn(ABSENT_BUILTINS, builtin))
    return `"${source}" does not work on Workers. ${ABSENT_BUILTINS[builtin]}.`;
  if (source === "@cloudflare/next-on-pages")
    return `"${source}" belongs to another runtime. Use \`import { env } from "cloudflare:workers"\`.`;
  const remedy = nativeRemedy(packageOf(source), from);
  return remedy && `"${source}" is a native module, which a Worker cannot load. ${remedy}.`;
}

/** Before 14.2, Next.js kept no status with a prerendered page. */
function losesStatus(root: string): boolean {
  const [major, minor] = nextVersionOf(root);
  return major < 14 || (major === 14 && minor < 2);
}

/** What in one module will not work on Workers, each with its place and remedy. */
export function problemsIn({ file, imports }: AppModule, root: string, missingReads: string[]): string[] {
  const problems: string[] = [];
  const report = (at: { start: number }, message: string | undefined) =>
    void (message && problems.push(file.error(at, message).message));
  for (const item of imports) {
    const problem = importProblem(item, dirname(join(root, file.name)));
    if (problem && !isOnlyForTypes(file, item)) report(item.at, problem);
  }

  const nameOfCall = fileSystemCall(file);
  const usesTmp = (node: ESTree.CallExpression) => /\/tmp|tmpdir/.test(JSON.stringify(node.arguments[0] ?? ""));
  new Visitor({
    CallExpression(node) {
      if (nameOf(node.callee) === "redirect" && /\bapp[\\/](.*[\\/])?page\.\w+$/.test(file.name) && losesStatus(root))
        report(
          node,
          "where this page is static, redirect() answers 307, as in Next.js 14.2 and later. Your Next.js answers 200, and redirects in the browser. Check that nothing expects the 200.",
        );
      const name = nameOfCall(node.callee) ?? "";
      if (WRITES.test(name) && !usesTmp(node))
        report(
          node,
          `${name}() writes a file, and a Worker has only a /tmp that ends with the request. Use R2, KV or D1.`,
        );
    },
  }).visit(file.program);
  const lineOf = (problem: string) => Number(problem.slice(file.name.length).split(":")[1]);
  return [...new Set([...problems, ...missingReads])].sort((a, b) => lineOf(a) - lineOf(b));
}
