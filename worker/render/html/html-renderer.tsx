import { createFromNodeStream, getClientEntryUrl, setResourceOptionsCallback } from "@vitejs/plugin-rsc/ssr.node";
import { AsyncLocalStorage } from "node:async_hooks";
import type { Readable } from "node:stream";
import { type ReactNode, use } from "react";
import type { ReactFormState } from "react-dom/client";
import { renderToPipeableStream } from "react-dom/server.node";
import { cacheComponents } from "virtual:selvage/settings";
import { firstView } from "../../../client/planner/first-view.ts";
import { App } from "../../../client/tree/app.tsx";
import { BLANK_SEARCH, type ServerRender } from "../../../client/tree/contexts.ts";
import { OnServer } from "../../../client/tree/on-server.tsx";
import type { Model } from "../../../client/tree/model.ts";
import type { DocumentHead } from "../../../protocol/payload.ts";
import { CLIENT_RENDER_DIGEST, errorWithDigest } from "../../../protocol/signals.ts";
import { nextTask } from "../../platform/clock.ts";
import { Recording } from "../recording.ts";
import { assembleDocument } from "./assemble.ts";
import { NO_INDEX, renderInserted, tagForLateSignal } from "./inserted.tsx";

export interface HtmlInput {
  head: DocumentHead;
  flight: Recording;
  status: number;
  pathname: string;
  /** Absent in a cacheable render. */
  search?: string;
  /** `search` is empty whatever the visitor asked for. */
  isSearchBlank?: boolean;
  /** Asks for the query on behalf of `api`, which ends a cacheable render. */
  readSearch(api: string): string;
  nonce?: string;
  /** More HTML for the head. */
  tags?: string;
  formState?: ReactFormState | null;
  waitsForAll: boolean;
  onError(error: unknown): string;
}

export type HtmlOutcome = { html: Recording; abort(): void } | { error: unknown };

const importShells = () => import("./shell.tsx");
export const loadShells = cacheComponents ? importShells : undefined;

const nonces = new AsyncLocalStorage<string | undefined>();
setResourceOptionsCallback(() => ({ nonce: nonces.getStore() }));

function decode(flight: Recording, nonce: string | undefined): Promise<Model> {
  const handlers: Record<string, (bytes?: Uint8Array) => void> = {};
  const stream = { on: (event: string, handler: () => void) => (handlers[event] = handler) };
  const model = createFromNodeStream<Model>(stream as unknown as Readable, { nonce });
  flight.listen({ data: handlers.data!, end: handlers.end! });
  return model;
}

export function documentFor({ head, flight, nonce, pathname, search }: HtmlInput, server: ServerRender): ReactNode {
  if (head.empty) {
    return (
      <html id="__next_error__">
        <head>
          <meta charSet="utf-8" />
        </head>
        <body />
      </html>
    );
  }
  let model: Promise<Model> | undefined;
  function Document(): ReactNode {
    // Decoded during the render, so that React turns the stream's preload hints into tags.
    const view = firstView(head, pathname + (search ?? ""), { model: use((model ??= decode(flight, nonce))) });
    return <App view={view} head={head} />;
  }
  return (
    <OnServer server={server}>
      <Document />
    </OnServer>
  );
}

/** Resolves when the shell is ready, or with the error that the shell threw. */
export function renderHtml(input: HtmlInput): Promise<HtmlOutcome> {
  const { head, flight, nonce, status, waitsForAll, onError } = input;
  const server: ServerRender = {
    hasSearch: input.search !== undefined,
    readSearch: input.readSearch,
    nonce,
    inserted: [],
  };
  let tags = (status >= 400 ? NO_INDEX : "") + (input.tags ?? "");
  if (input.isSearchBlank) {
    server.noteSearchUse = () => {
      tags += `<meta name="${BLANK_SEARCH}"/>`;
      server.noteSearchUse = undefined;
    };
  }

  function takeInserted(): string | Promise<string> {
    const taken = tags;
    tags = "";
    return server.inserted.length > 0 ? renderInserted(server.inserted, onError).then((html) => taken + html) : taken;
  }

  return nonces.run(nonce, () => {
    const { promise, resolve } = Promise.withResolvers<HtmlOutcome>();
    const abort = (): void => stream.abort(errorWithDigest("The visitor left.", CLIENT_RENDER_DIGEST));
    let [isReady, isOver] = [false, false];
    function send(): void {
      if (isOver) return;
      isOver = true;
      const markup = new Recording();
      stream.pipe(markup as unknown as NodeJS.WritableStream);
      resolve({ html: assembleDocument({ head, markup, flight, nonce, takeInserted }), abort });
    }
    const stream = renderToPipeableStream(documentFor(input, server), {
      bootstrapModules: [getClientEntryUrl()],
      nonce,
      formState: input.formState,
      // A page that is complete needs no script to reveal its parts.
      progressiveChunkSize: waitsForAll ? Infinity : undefined,
      // What is ready within a task goes out with the shell. React says in the same breath if that is everything.
      onShellReady: () => waitsForAll || Promise.resolve().then(() => (isReady ? undefined : nextTask().then(send))),
      onAllReady() {
        isReady = true;
        void Promise.resolve().then(send);
      },
      onShellError(error) {
        isOver = true;
        resolve({ error });
      },
      onError(error) {
        const tag = tagForLateSignal(error);
        if (!tags.includes(tag)) tags += tag;
        return onError(error);
      },
    });
    return promise;
  });
}
