import { readdirSync, readFileSync, statSync } from "node:fs";
import { type IncomingMessage, request } from "node:http";
import { extname, join } from "node:path";
import {
  type Absent,
  ABSENT_VARIABLE,
  type Failure,
  type Question,
  type Reply,
} from "../../../protocol/cache/prerender.ts";
import type { BuildContext } from "../../bundling/context.ts";
import { PRERENDER_ENTRY } from "../../bundling/entries.ts";
import { readWranglerSettings, requireBesideWrangler } from "../../project/wrangler/wrangler-settings.ts";
import { withSourceFrames } from "./failure.ts";

const MODULE_TYPES: Record<string, "ESModule" | "CompiledWasm" | "Data" | "Text" | undefined> = {
  ".js": "ESModule",
  ".wasm": "CompiledWasm",
  ".bin": "Data",
  ".txt": "Text",
  ".html": "Text",
  ".sql": "Text",
};

/** The built Worker, running in workerd. */
export interface Prerenderer {
  /** `bytes` is what follows the answer. */
  ask<Answer>(question: Question): Promise<{ answer: Answer | Failure; bytes: Uint8Array }>;
  stop(): Promise<void>;
}

function modulesOf(workerDir: string) {
  const main = `${PRERENDER_ENTRY}.js`;
  const others = readdirSync(workerDir, { recursive: true, encoding: "utf8" }).filter((name) => name !== main);
  return [main, ...others].flatMap((name) => {
    const path = join(workerDir, name);
    const type = /^files[\\/]/.test(name) ? "Data" : MODULE_TYPES[extname(name)];
    if (!type || !statSync(path).isFile()) return [];
    return [
      {
        type,
        path,
        contents: type === "ESModule" || type === "Text" ? readFileSync(path, "utf8") : readFileSync(path),
      },
    ];
  });
}

/** Unlike `fetch`, this needs no parser compiled first, and does not have every page gzipped on its way. */
async function post(url: URL, body: string, signal: AbortSignal): Promise<Uint8Array> {
  const response = await new Promise<IncomingMessage>((resolve, reject) => {
    const headers = { "accept-encoding": "identity" };
    request(url, { method: "POST", headers, agent: false, signal }, resolve).on("error", reject).end(body);
  });
  const bytes = Buffer.concat(await response.toArray());
  if (response.statusCode !== 200) throw new Error(bytes.toString());
  return bytes;
}

export function startPrerenderer(
  context: BuildContext,
  keepData: (key: string, bytes: Uint8Array) => void,
): Prerenderer {
  const { project, workerDir } = context;
  const { Miniflare, convertV4MiniflareOptions } = requireBesideWrangler<typeof import("miniflare")>(
    project.root,
    "miniflare",
  );
  const { vars, bindings, unknowns, compatibilityDate, compatibilityFlags } = readWranglerSettings(project.root);
  const absent: Absent = { bindings, unknowns };
  const seconds = project.config.staticPageGenerationTimeout || 60;
  const variables = { ...process.env, ...vars, NEXT_PHASE: "phase-production-build", [ABSENT_VARIABLE]: absent };
  const miniflare = new Miniflare(
    convertV4MiniflareOptions({
      compatibilityDate,
      compatibilityFlags,
      modulesRoot: workerDir,
      modules: modulesOf(workerDir),
      bindings: JSON.parse(JSON.stringify(variables)),
      host: "127.0.0.1",
      cf: false,
      telemetry: { enabled: false },
      handleStructuredLogs: ({ message }: { message: string }) => console.log(withSourceFrames(context, message)),
    }),
  );

  return {
    async ask(question) {
      // The Worker keeps the time for each page. This one is for code that never yields.
      const signal = AbortSignal.timeout((seconds + 30) * 1000);
      try {
        const body = JSON.stringify({ question, seconds });
        const bytes = await post(await miniflare.ready, body, signal);
        const end = bytes.indexOf(10);
        const { answer, data }: Reply<never> = JSON.parse(new TextDecoder().decode(bytes.subarray(0, end)));
        let offset = data.reduce((start, [, size]) => start - size, bytes.length);
        for (const [key, size] of data) keepData(key, bytes.subarray(offset, (offset += size)));
        return { answer, bytes: bytes.subarray(end + 1) };
      } catch (error) {
        const failure = signal.aborted ? `It kept the Worker busy for over ${seconds} s.` : (error as Error).message;
        return { answer: { failure }, bytes: new Uint8Array() };
      }
    },
    stop: () => miniflare.dispose().catch(() => {}),
  };
}
