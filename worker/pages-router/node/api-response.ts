import { Stream } from "node:stream";
import type { ApiOrder } from "../order.ts";
import { NodeResponse } from "./node-response.ts";
import { endPreview, type PreviewOptions, startPreview } from "./preview.ts";

/** The `res` of an API route. Its helpers are fields, so that apps can pass them around. */
export class ApiResponse extends NodeResponse {
  readonly #order: ApiOrder;
  readonly revalidate: ApiOrder["revalidate"];

  constructor(order: ApiOrder) {
    super(order.caller.request.method);
    this.#order = order;
    this.revalidate = order.revalidate;
  }

  status = (code: number): this => Object.assign(this, { statusCode: code });

  json = (body: unknown): void => {
    this.setHeader("content-type", "application/json; charset=utf-8");
    this.end(JSON.stringify(body));
  };

  send = (body: unknown): void => {
    if (body === undefined || body === null) return void this.end();
    if (typeof body === "string") return void this.end(body);
    if (!(body instanceof Uint8Array || body instanceof Stream)) return this.json(body);
    if (!this.hasHeader("content-type")) this.setHeader("content-type", "application/octet-stream");
    if (body instanceof Stream) body.pipe(this);
    else this.end(body);
  };

  redirect = (first: number | string, second?: string): this => {
    const [status, url] = typeof first === "string" ? [307, first] : [first, second];
    if (typeof url !== "string")
      throw new TypeError('res.redirect() takes a URL, or a status and a URL, as in res.redirect(307, "/").');
    return this.writeHead(status, { location: url.replace(/[^!-~]+/g, encodeURIComponent) }).end();
  };

  setDraftMode = ({ enable } = { enable: true }): this =>
    this.appendHeader(
      "set-cookie",
      enable ? startPreview(this.#order.caller, undefined) : endPreview(this.#order.caller),
    );

  setPreviewData = (data: unknown, options?: PreviewOptions): this =>
    this.appendHeader("set-cookie", startPreview(this.#order.caller, data, options));

  clearPreviewData = (options?: PreviewOptions): this =>
    this.appendHeader("set-cookie", endPreview(this.#order.caller, options));
}
