import { getClientEntryUrl } from "@vitejs/plugin-rsc/ssr.node";
import { use } from "react";
import { resumeToPipeableStream } from "react-dom/server.node";
import { prerender } from "react-dom/static.node";
import type { ServerRender } from "../../../client/tree/contexts.ts";
import { CLIENT_RENDER_DIGEST, errorWithDigest, isControlFlow } from "../../../protocol/signals.ts";
import { nextTask } from "../../platform/clock.ts";
import { Recording } from "../recording.ts";
import { assembleDocument } from "./assemble.ts";
import { documentFor, type HtmlInput } from "./html-renderer.tsx";
import { NO_INDEX, renderInserted, tagForLateSignal } from "./inserted.tsx";

export { shells } from "../../../client/tree/contexts.ts";

/** How many tasks each attempt gets. The first loads the client components, and the last is for a slow shell. */
const ATTEMPTS = [2, 2, 30];

export interface ShellInput extends Pick<HtmlInput, "head" | "status" | "pathname" | "onError"> {
  /** It ends where the holes begin. */
  flight: Uint8Array;
  /** False if the shell serves many URLs. */
  knowsPath: boolean;
}

export type ShellOutcome =
  | { kind: "shell"; html: Uint8Array; postponed?: string; blocksNavigation: boolean }
  /** `blocked`: a hole has no Suspense above it. `empty`: its Suspense is above `<body>`, which is allowed. */
  | { kind: "blocked" | "empty" | "signal"; hook?: string };

export async function prerenderShell(input: ShellInput): Promise<ShellOutcome> {
  let outcome: ShellOutcome = { kind: "blocked" };
  for (const [index, tasks] of ATTEMPTS.entries()) {
    outcome = await attempt(input, tasks);
    if (index > 0 && outcome.kind !== "blocked") break;
  }
  return outcome;
}

async function attempt(input: ShellInput, tasks: number): Promise<ShellOutcome> {
  let hook: string | undefined;
  // Made here, because workerd ties a promise to the request that made it.
  const never = new Promise<never>(() => {});
  const suspend = (api: string): never => ((hook = api), use(never));
  const server: ServerRender = { hasSearch: false, readSearch: suspend, inserted: [] };
  if (!input.knowsPath) server.readPath = suspend;
  const flight = new Recording();
  flight.write(input.flight);
  flight.flush();

  const controller = new AbortController();
  let tags = input.status >= 400 ? NO_INDEX : "";
  let [isBlocked, blocksNavigation] = [false, false];
  const rendering = prerender(documentFor({ ...input, flight, readSearch: suspend, waitsForAll: true }, server), {
    bootstrapModules: [getClientEntryUrl()],
    progressiveChunkSize: Infinity,
    signal: controller.signal,
    onError(error, { componentStack }) {
      if (controller.signal.aborted) {
        // A boundary above the layout is on screen already when a link below it is followed. Names survive only in development.
        blocksNavigation ||= /\bat (Suspense|Outlet)\b/.exec(componentStack ?? "")?.[1] === "Outlet";
        return void (isBlocked ||= !/\bat Suspense\b/.test(componentStack ?? ""));
      }
      if (!tags.includes(tagForLateSignal(error))) tags += tagForLateSignal(error);
      return input.onError(error);
    },
  }).catch((error) => (isControlFlow(error) ? undefined : Promise.reject(error)));
  rendering.catch(() => {});
  for (let task = 0; task < tasks; task++) await nextTask();
  controller.abort();

  const result = await rendering;
  if (!result) return { kind: "signal" };
  const markup = (await new Response(result.prelude).text()).replace(/<\/body><\/html>$/, "");
  if (markup === "") return { kind: isBlocked ? "blocked" : "empty", hook };
  if (server.inserted.length > 0) tags += await renderInserted(server.inserted, input.onError);
  const html = new TextEncoder().encode(markup.replace("</head>", (end) => tags + end));
  return {
    kind: "shell",
    html,
    blocksNavigation,
    postponed: result.postponed ? JSON.stringify(result.postponed) : undefined,
  };
}

/** Writes the rest of a document whose shell has been sent. */
export function resumeShell(input: HtmlInput, postponed: string | undefined): { html: Recording; abort(): void } {
  const { head, flight, onError } = input;
  const server: ServerRender = { hasSearch: true, readSearch: input.readSearch, inserted: [] };
  let tags = "";
  function takeInserted(): string | Promise<string> {
    const taken = tags;
    tags = "";
    return server.inserted.length > 0 ? renderInserted(server.inserted, onError).then((html) => taken + html) : taken;
  }

  // Stands for the shell, after which the Flight stream may be written.
  const markup = new Recording();
  markup.write(new Uint8Array());
  markup.flush();
  const html = assembleDocument({ head, markup, flight, takeInserted });
  if (postponed === undefined) {
    markup.end();
    return { html, abort() {} };
  }
  const stream = resumeToPipeableStream(documentFor(input, server), JSON.parse(postponed), {
    onError(error) {
      tags += tagForLateSignal(error);
      return onError(error);
    },
  }) as unknown as import("react-dom/server").PipeableStream;
  stream.pipe(markup as unknown as NodeJS.WritableStream);
  return { html, abort: () => stream.abort(errorWithDigest("The visitor left.", CLIENT_RENDER_DIGEST)) };
}
