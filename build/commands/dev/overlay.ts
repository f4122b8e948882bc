import { existsSync, readFileSync } from "node:fs";
import { SourceMap, type SourceMapPayload } from "node:module";
import { relative } from "node:path";
import type { DevEnvironment, Plugin } from "vite";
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

function excerpt({ file, line }: Place): string {
  const lines = readFileSync(file, "utf8")
    .split("\n")
    .map((text, index) => `${index + 1 === line ? ">" : " "} ${index + 1} | ${text}`);
  return lines.slice(Math.max(0, line - 3), line + 2).join("\n");
}

/** Shows the errors that a tab reports in Vite's overlay, with the app's own files and lines. */
export function errorOverlay(root: string): Plugin {
  return {
    name: "selvage:error-overlay",
    configureServer({ environments: { client } }) {
      const modules = client.moduleGraph.fileToModulesMap;
      const isAppFile = ({ file }: Place): boolean =>
        (file.startsWith(`${root}/`) || modules.has(file)) &&
        !/\/(node_modules|\.selvage|\.[^/]*$)/.test(file) &&
        !["client/", "worker/", "protocol/"].some((folder) => file.startsWith(packageFile(folder))) &&
        !file.includes("/../") &&
        existsSync(file);

      client.hot.on("selvage:error", async ({ message, stack }: Record<string, unknown>, tab) => {
        const found = await Promise.all(
          String(stack)
            .split("\n")
            .map((frame) => placeOf(frame, client).catch(() => undefined)),
        );
        const places = found.filter((place) => place !== undefined).filter(isAppFile);
        const lines = places.map(({ file, line, column }) => `at ${relative(root, file)}:${line}:${column}`);
        tab.send({
          type: "error",
          err: {
            message: String(message),
            stack: lines.join("\n"),
            loc: places[0],
            frame: places[0] && excerpt(places[0]),
          },
        });
      });
    },
  };
}
