import { createElement, Fragment, type ReactNode } from "react";
import { renderToPipeableStream } from "react-dom/server.node";
import { signalOf } from "../../../protocol/signals.ts";
import { escapeAttribute } from "../../http/escape.ts";
import { locationOf } from "../../http/location.ts";
import { Recording } from "../recording.ts";

export const NO_INDEX = '<meta name="robots" content="noindex"/>';

/** After the shell the status is sent, so a signal must reach crawlers and visitors without scripts as a tag. */
export function tagForLateSignal(error: unknown): string {
  const signal = signalOf(error);
  if (signal?.kind !== "redirect") return signal ? NO_INDEX : "";
  // With scripts the router is quicker, and takes this tag away.
  const content = `${signal.status === 308 ? 0 : 1};url=${escapeAttribute(locationOf(signal.url))}`;
  return `<meta id="__next-page-redirect" http-equiv="refresh" content="${content}"/>`;
}

/** The HTML of what the callbacks of `useServerInsertedHTML` return. */
export function renderInserted(callbacks: (() => ReactNode)[], onError: (error: unknown) => string): Promise<string> {
  const content = createElement(Fragment, null, ...callbacks.map((callback) => callback()));
  return new Promise((resolve) => {
    const recording = new Recording();
    const stream = renderToPipeableStream(content, {
      onError,
      onShellError: () => resolve(""),
      onAllReady() {
        stream.pipe(recording as unknown as NodeJS.WritableStream);
        resolve(recording.complete().then((bytes) => new TextDecoder().decode(bytes)));
      },
    });
  });
}
