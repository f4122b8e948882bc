import type { ImageResponseOptions } from "@vercel/og";
import type { ReactElement } from "react";

/** A PNG of a JSX element. The renderer is large, so it loads with the first image. */
export class ImageResponse extends Response {
  constructor(element: ReactElement, options: ImageResponseOptions = {}) {
    const headers = new Headers(options.headers as HeadersInit | undefined);
    headers.set("content-type", "image/png");
    if (!headers.has("cache-control")) headers.set("cache-control", "public, max-age=0, must-revalidate");
    const body = new ReadableStream({
      async start(controller) {
        const renderer = await import("@vercel/og");
        controller.enqueue(await new renderer.ImageResponse(element, options).bytes());
        controller.close();
      },
    });
    super(body, { status: options.status, statusText: options.statusText, headers });
  }
}
