import MagicString from "magic-string";
import { type ESTree, Visitor } from "rolldown/utils";
import type { Plugin } from "vite";
import { closureOf } from "../../bundling/chunk-closure.ts";
import type { BuildContext, Feature } from "../../bundling/context.ts";
import { edited, isScan, isServer, SCRIPT } from "../../bundling/transforms.ts";
import { nameOf, SourceFile } from "../../project/source-file.ts";

interface DynamicCall {
  call: ESTree.CallExpression;
  isBrowserOnly: boolean;
  sources: string[];
}

function findCalls(file: SourceFile): DynamicCall[] {
  const names = file.defaultImports(/^next\/dynamic(\.js)?$/);
  const calls: DynamicCall[] = [];
  new Visitor({
    CallExpression(call) {
      if (!names.includes(nameOf(call.callee) ?? "") || call.arguments.length === 0) return;
      const options = call.arguments[1]?.type === "ObjectExpression" ? call.arguments[1].properties : [];
      const isBrowserOnly = options.some(
        (it) => it.type === "Property" && nameOf(it.key) === "ssr" && it.value.type === "Literal" && !it.value.value,
      );
      calls.push({ call, isBrowserOnly, sources: [] });
    },
    ImportExpression({ source, end }) {
      const last = calls.at(-1);
      if (last && end <= last.call.end && source.type === "Literal") last.sources.push(String(source.value));
    },
  }).visit(file.program);
  return calls;
}

/**
 * On the server, tells each `dynamic()` call the stylesheets of what it loads, so that its HTML is never shown without
 * them, and keeps what is for the browser alone out of the Worker.
 */
export function nextDynamic({ project: { root } }: BuildContext): Feature {
  const stylesheets = new Map<string, string[]>();
  const plugin: Plugin = {
    name: "selvage:dynamic",
    enforce: "pre",
    generateBundle(_options, bundle) {
      if (this.environment.name !== "client") return;
      const { base } = this.environment.config;
      for (const chunk of Object.values(bundle)) {
        if (chunk.type !== "chunk") continue;
        const hrefs = closureOf(chunk.fileName, bundle).styles.map((file) => base + file);
        for (const id of chunk.moduleIds) stylesheets.set(id, hrefs);
      }
    },
    transform: {
      filter: { id: SCRIPT, code: "next/dynamic" },
      async handler(code, id) {
        const isRsc = this.environment.name === "rsc";
        if (!isServer(this.environment)) return undefined;
        const file = new SourceFile(root, id, code);
        const isClientFile = file.program.body.some((node) => "directive" in node && node.directive === "use client");
        // The scan must see every import, to find the actions behind it.
        if (isRsc ? isClientFile : isScan(this.environment)) return undefined;

        const text = new MagicString(code);
        for (const { call, isBrowserOnly, sources } of findCalls(file)) {
          const [loader, options] = call.arguments as [ESTree.Node, ESTree.Node?];
          if (isBrowserOnly) {
            if (isRsc)
              throw file.error(
                call,
                '`ssr: false` works only in a client component. Move this dynamic() call to a file with "use client".',
              );
            text.overwrite(loader.start, loader.end, "() => new Promise(() => {})");
            continue;
          }
          const ids = (await Promise.all(sources.map((source) => this.resolve(source, id)))).flatMap(
            (found) => found?.id ?? [],
          );
          const styles = isRsc
            ? ids.map((module) => `import.meta.viteRsc.loadCss(${JSON.stringify(module)})`)
            : ids.flatMap((module) => stylesheets.get(module) ?? []).map((href) => JSON.stringify(href));
          if (styles.length > 0) text.appendLeft((options ?? loader).end, `${options ? "" : ", {}"}, [${styles}]`);
        }
        return edited(text);
      },
    },
  };
  return { plugins: [plugin] };
}
