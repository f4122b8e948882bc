import { renderToPipeableStream } from "react-server-dom-webpack/server.node";
import { NEVER_STORE, PAYLOAD_TYPE } from "../../protocol/http.ts";
import { encodeFrames, endFrame, FLIGHT_PART_FRAME, type Head, headFrame } from "../../protocol/payload.ts";
import { CLIENT_RENDER_DIGEST, errorWithDigest } from "../../protocol/signals.ts";
import { nextTask } from "../platform/clock.ts";
import { clientManifest } from "./client-manifest.ts";
import { Recording } from "./recording.ts";

export interface FlightRender {
  recording: Recording;
  /** Ends the render when nobody waits for it any more. */
  abort(): void;
}

export interface FlightOptions {
  /** Returns the error's digest. */
  onError(error: unknown): string | undefined;
  identifierPrefix?: string;
  temporaryReferences?: unknown;
}

export function renderFlight(model: unknown, options: FlightOptions): FlightRender {
  const recording = new Recording();
  const stream = renderToPipeableStream(model, clientManifest(), options);
  stream.pipe(recording);
  return { recording, abort: () => stream.abort(errorWithDigest("The visitor left.", CLIENT_RENDER_DIGEST)) };
}

/** Sends a head, and then the render as it arrives. */
export async function streamPayload(head: Head, { recording, abort }: FlightRender, status = 200): Promise<Response> {
  const output = new Recording();
  output.write(encodeFrames([headFrame(head)]));
  recording.listen({
    data(bytes) {
      output.write(encodeFrames([[FLIGHT_PART_FRAME, bytes]]));
      output.flush();
    },
    end() {
      output.write(encodeFrames([endFrame()]));
      output.end();
    },
  });
  await nextTask();
  return new Response(output.toBody(abort), {
    status,
    headers: { "content-type": PAYLOAD_TYPE, "cache-control": NEVER_STORE },
  });
}
