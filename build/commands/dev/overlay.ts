import { existsSync } from "node:fs";
import { SourceMap, type SourceMapPayload } from "node:module";
import { relative } from "node:path";
import type { DevEnvironment, ErrorPayload, Plugin } from "vite";
import { explainFailure } from "../../messages/bundler-failure.ts";
import { excerpt, handlerNamedIn, placeIn, placeOfText } from "../../messages/place.ts";
import { packageFile } from "../../project/package-files.ts";

interface Place {
  file: string;
  line: number;
  column: number;
}

/** React rebuilds a server's frames in the browser, under URLs of its own that end in a serial number. */
const FRAME = /(?:about:\/\/React\/\w+\/)?(?:(https?:\/\/[^/]+)|file:\/\/)?(\/.*?)(?:\?[^:]*)?:(\d+):(\d+)\)?$/;

async function placeOf(frame: string, client: DevEnvironment): Promise<Place | undefined> {
  const [, origin, path = "", line, column] =
    FRAME.exec(frame.replace(/^.*? \((?=[a-z]+:|\/)|^\s*at |^.*?@(?=http|about)/, "")) ?? [];
  if (!line) return undefined;
  // The Worker has mapped its own frames already.
  if (!origin) return { file: decodeURI(path), line: Number(line), column: Number(column) };
  const module = await client.moduleGraph.getModuleByUrl(decodeURI(path));
  const map = module?.transformResult?.map;
  if (!module?.file || !map) return undefined;
  const entry = new SourceMap(map as SourceMapPayload).findEntry(Number(line) - 1, Number(column) - 1);
  return "originalLine" in entry
    ? { file: module.file, line: entry.originalLine + 1, column: entry.originalColumn + 1 }
    : undefined;
}

/** The browser's word for a module that the server could not compile. */
const UNLOADABLE = /^(Failed to fetch|error loading) dynamically imported module|^Importing a module script failed/;
const TIP_ABOUT_VITE = /, h\("br"\), "You can also disable this overlay.*?hmrConfigName\), "\."/;

/** Shows the errors that a tab reports in Vite's overlay, with the app's own files and lines. */
export function errorOverlay(root: string): Plugin {
  return {
    name: "selvage:error-overlay",
    // Selvage reads no config of Vite.
    transform: {
      filter: { id: /\/vite\/dist\/client\/client\.mjs$/ },
      handler: (code) => code.replace(TIP_ABOUT_VITE, ""),
    },
    configureServer({ environments }) {
      const { client } = environments;
      const importersOf = (id: string) =>
        Object.values(environments).flatMap(({ moduleGraph }) =>
          [...(moduleGraph.getModuleById(id)?.importers ?? [])].map((it) => it.id ?? ""),
        );

      /** A failure to compile, in the words of the build. */
      function explained(error: Partial<ErrorPayload["err"]>): ErrorPayload {
        const { id, message: text = "" } = error;
        const isOurs = id
          ? id.startsWith("\0") || placeIn(text, root) !== undefined
          : !/^(Cannot find module|Failed to load url)/.test(text);
        const { message } = explainFailure({ ...error, name: isOurs ? "BuildError" : "Error" }, root, importersOf);
        const place = placeIn(message, root);
        return { type: "error", err: { message, stack: "", frame: place && excerpt(place.file, place.line) } };
      }

      /** React gives these two errors no frame of the app, but their messages quote its source. */
      function guessPlace(message: string): string {
        const handler = handlerNamedIn(message);
        const text = handler ?? /^The image "(.*?)"/.exec(message)?.[1];
        const latestFirst = (handler ? ["rsc"] : ["ssr", "rsc"])
          .flatMap((name) => [...environments[name]!.moduleGraph.idToModuleMap.values()])
          .reverse();
        const files = latestFirst.flatMap(({ file, transformResult }) =>
          file && isAppFile({ file }) && !(handler && transformResult?.code.includes("registerClientReference"))
            ? file
            : [],
        );
        return (text && files.map((file) => placeOfText(root, file, text)).find(Boolean)) || "";
      }

      let lastFailure: ErrorPayload | undefined;
      const send = client.hot.send.bind(client.hot) as (...values: unknown[]) => void;
      client.hot.send = (first: unknown, ...rest: unknown[]) => {
        const payload = first as ErrorPayload;
        send(payload.type === "error" ? (lastFailure = explained(payload.err)) : first, ...rest);
      };

      const modules = client.moduleGraph.fileToModulesMap;
      const isAppFile = ({ file }: Pick<Place, "file">): boolean =>
        (file.startsWith(`${root}/`) || modules.has(file)) &&
        !/\/(node_modules|\.selvage|\.[^/]*$)/.test(file) &&
        !["client/", "worker/", "protocol/"].some((folder) => file.startsWith(packageFile(folder))) &&
        !file.includes("/../") &&
        existsSync(file);

      client.hot.on("selvage:error", async ({ message, stack }: Record<string, unknown>, tab) => {
        if (lastFailure && UNLOADABLE.test(String(message))) return tab.send(lastFailure);
        const found = await Promise.all(
          String(stack)
            .split("\n")
            .map((frame) => placeOf(frame, client).catch(() => undefined)),
        );
        const places = found.filter((place) => place !== undefined).filter(isAppFile);
        if (places.length === 0) return tab.send(explained({ message: message + guessPlace(String(message)) }));
        const lines = places.map(({ file, line, column }) => `at ${relative(root, file)}:${line}:${column}`);
        tab.send({
          type: "error",
          err: {
            message: String(message),
            stack: lines.join("\n"),
            loc: places[0],
            frame: places[0] && excerpt(places[0].file, places[0].line),
          },
        });
      });
    },
  };
}
