import { Readable } from "node:stream";
import { RequestCookies } from "@edge-runtime/cookies";
import { addForwarded } from "../../http/forwarded.ts";
import type { Caller } from "../order.ts";

/** As much of Node's `IncomingMessage` as a request on Workers can fill. */
export class NodeRequest extends Readable {
  readonly httpVersion = "1.1";
  readonly httpVersionMajor = 1;
  readonly httpVersionMinor = 1;
  method: string;
  url: string;
  headers: Record<string, string>;
  cookies: Record<string, string>;
  socket: { remoteAddress: string | undefined; encrypted: boolean; readable: boolean };
  complete = false;
  aborted = false;
  readonly #request: Request;
  #reader: ReadableStreamDefaultReader | undefined;

  constructor({ request, headers, asPath }: Caller) {
    super();
    const { host, protocol } = new URL(request.url);
    this.#request = request;
    this.method = request.method;
    this.url = asPath;
    this.headers = { host, ...Object.fromEntries(addForwarded(new Headers(headers), request.url)) };
    const cookies = new RequestCookies(headers).getAll();
    this.cookies = Object.fromEntries(cookies.map(({ name, value }) => [name, value.replace(/^"(.*)"$/s, "$1")]));
    this.socket = {
      remoteAddress: headers.get("cf-connecting-ip") ?? undefined,
      encrypted: protocol === "https:",
      readable: true,
    };
  }

  get connection(): NodeRequest["socket"] {
    return this.socket;
  }

  get rawHeaders(): string[] {
    return Object.entries(this.headers).flat();
  }

  override _read(): void {
    // A body that the parser has taken reads as empty.
    this.#reader ??= this.#request.bodyUsed || this.#request.body?.locked ? undefined : this.#request.body?.getReader();
    Promise.resolve(this.#reader?.read()).then(
      (chunk) => {
        this.complete = !chunk?.value;
        this.push(chunk?.value ? Buffer.from(chunk.value) : null);
      },
      (error: Error) => this.destroy(error),
    );
  }
}
