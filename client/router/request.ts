import { encodeHints, type Hints } from "../../protocol/hints.ts";
import { HINTS_HEADER, NAVIGATION_HEADER, NAVIGATION_MARKER, PREFETCH_HEADER } from "../../protocol/http.ts";
import type { Reply } from "../planner/events.ts";
import type { Origin } from "../planner/view.ts";
import { type Payload, receive } from "./payload.ts";
import { visible } from "./state.ts";

/** Without `layouts` the request offers nothing, and the server sends every segment. */
export async function requestPage(
  { href, source }: Origin,
  layouts: Map<string, Payload> | undefined,
  prefetch?: Hints["prefetch"],
): Promise<Reply<Payload>> {
  const { generation, view } = visible;
  const hints: Hints = {
    source,
    prefetch,
    ...(layouts && { envelope: view.envelope, retain: true, held: [...layouts.keys()] }),
  };
  const headers = {
    [NAVIGATION_HEADER]: "1",
    [HINTS_HEADER]: encodeHints(hints),
    ...(prefetch && { [PREFETCH_HEADER]: "1" }),
  };
  // A path alone would take on a name and password in the tab's URL, which `fetch` refuses.
  const url = `${location.origin}${href}${href.includes("?") ? "&" : "?"}${NAVIGATION_MARKER}`;
  // Our redirects are payloads. Any other comes from a gateway, and must be followed as a document.
  const received = await receive(fetch(url, { headers, redirect: "manual", priority: prefetch ? "low" : "auto" }));
  return { ...received, generation, offer: layouts && { epoch: view.envelope.renderEpoch, layouts } };
}
