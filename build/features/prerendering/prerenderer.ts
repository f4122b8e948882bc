import { type IncomingMessage, request } from "node:http";
import {
  type Absent,
  ABSENT_VARIABLE,
  type Failure,
  type Question,
  type Reply,
} from "../../../protocol/cache/prerender.ts";
import type { BuildContext } from "../../bundling/context.ts";
import { readWranglerSettings } from "../../project/wrangler/wrangler-settings.ts";
import { withSourceFrames } from "./failure.ts";
import { startWorkerd } from "./workerd.ts";

/** The built Worker, running in workerd. */
export interface Prerenderer {
  /** `bytes` is what follows the answer. */
  ask<Answer>(question: Question): Promise<{ answer: Answer | Failure; bytes: Uint8Array }>;
  stop(): Promise<void>;
}

/** Unlike `fetch`, this needs no parser compiled first. */
async function post(port: number, body: string, signal: AbortSignal): Promise<Uint8Array> {
  const response = await new Promise<IncomingMessage>((resolve, reject) => {
    const options = { host: "127.0.0.1", port, method: "POST", agent: false, signal };
    request(options, resolve).on("error", reject).end(body);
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
  const { vars, bindings, unknowns, compatibilityDate, compatibilityFlags } = readWranglerSettings(project.root);
  const absent: Absent = { bindings, unknowns };
  const seconds = project.config.staticPageGenerationTimeout || 60;
  const variables = { ...vars, NEXT_PHASE: "phase-production-build", [ABSENT_VARIABLE]: absent };
  const workerd = startWorkerd(
    project.root,
    { folder: workerDir, compatibilityDate, compatibilityFlags, variables },
    (message) => console.log(withSourceFrames(context, message)),
  );

  return {
    async ask(question) {
      const port = await workerd.port;
      // The Worker keeps the time for each page. This one is for code that never yields.
      const signal = AbortSignal.timeout((seconds + 30) * 1000);
      try {
        const body = JSON.stringify({ question, seconds });
        const bytes = await post(port, body, signal);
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
    stop: workerd.stop,
  };
}
