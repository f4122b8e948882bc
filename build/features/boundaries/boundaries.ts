import type { Plugin } from "vite";
import type { BuildContext, Feature } from "../../bundling/context.ts";
import { APP_SOURCE, isScan } from "../../bundling/transforms.ts";
import { BuildError } from "../../messages/build-error.ts";
import { withExcerpts } from "../../messages/place.ts";
import { SourceFile } from "../../project/source-file.ts";
import { findMistake, findUnawaited } from "./rules.ts";

const readsProps = (code: string, id: string): boolean =>
  /\/(page|layout)\.\w+$/.test(id) && /\b(params|searchParams)\??\./.test(code);

/** Stops at what would otherwise fail only when a visitor comes. */
export function boundaries({ project: { root, sourceDir }, warn }: BuildContext): Feature {
  const mistakes = new Map<string, string>();
  const plugin: Plugin = {
    name: "selvage:boundaries",
    enforce: "pre",
    applyToEnvironment: ({ name }) => name === "rsc",
    transform: {
      filter: { id: APP_SOURCE },
      handler(code, id) {
        // In development the page itself reports it.
        if (isScan(this.environment) && id.startsWith(`${sourceDir}/app/`) && readsProps(code, id)) {
          const page = SourceFile.attempt(root, id, code);
          const problem = page && findUnawaited(page);
          if (problem) warn(withExcerpts(problem, root));
        }
        const isSuspect =
          /\buse[A-Z]|use server|etadata|Component|createContext|flushSync/.test(code) || id.includes("error.");
        const file = isSuspect ? SourceFile.attempt(root, id, code) : undefined;
        const mistake = file && findMistake(file, id.startsWith(`${sourceDir}/app/`));
        if (!mistake) return;
        // The bundler would refuse such a file of actions first, in its own words.
        if (this.environment.mode === "dev" || mistake.includes('"use server"')) throw new BuildError(mistake);
        if (!isScan(this.environment)) mistakes.set(id, mistake);
      },
    },
    generateBundle(_options, bundle) {
      // An index file may lead to a module of which nothing is used.
      const isKept = (id: string) =>
        Object.values(bundle).some((it) => it.type === "chunk" && it.modules[id]?.renderedLength);
      const messages = [...mistakes].flatMap(([id, message]) => (isKept(id) ? message : []));
      if (messages.length > 0) throw new BuildError(messages.sort().join("\n\n"));
    },
  };
  return { plugins: [plugin] };
}
