import { Writable } from "node:stream";

type HeaderValue = string | number | readonly string[];
type Done = (error?: Error | null) => void;

const BODILESS = [101, 204, 205, 304];

/** As much of Node's `ServerResponse` as apps and their libraries use. */
export class NodeResponse extends Writable {
  statusCode = 200;
  statusMessage = "";
  headersSent = false;
  readonly #headers = new Map<string, HeaderValue>();
  readonly #begun = Promise.withResolvers<Response>();
  readonly #isHead: boolean;
  #writer: WritableStreamDefaultWriter<Uint8Array> | undefined;
  #isEnding = false;
  #hasBegun = false;

  constructor(method: string) {
    super();
    this.#isHead = method === "HEAD";
  }

  /** Resolves with the first byte, or with the end. */
  get response(): Promise<Response> {
    return this.#begun.promise;
  }

  get finished(): boolean {
    return this.writableEnded;
  }

  setHeader(name: string, value: HeaderValue): this {
    if (this.headersSent)
      throw Object.assign(new Error("Cannot set headers after they are sent to the client"), {
        code: "ERR_HTTP_HEADERS_SENT",
      });
    // Throws here, in the caller's stack, for a name or value that could split the response.
    for (const item of [value].flat()) new Headers().set(name, String(item));
    this.#headers.set(name.toLowerCase(), value);
    return this;
  }

  appendHeader(name: string, value: HeaderValue): this {
    return this.setHeader(name, [this.getHeader(name) ?? [], value].flat().map(String));
  }

  getHeader(name: string): HeaderValue | undefined {
    return this.#headers.get(name.toLowerCase());
  }

  getHeaders(): Record<string, HeaderValue> {
    return Object.fromEntries(this.#headers);
  }

  getHeaderNames(): string[] {
    return [...this.#headers.keys()];
  }

  hasHeader(name: string): boolean {
    return this.#headers.has(name.toLowerCase());
  }

  removeHeader(name: string): void {
    this.#headers.delete(name.toLowerCase());
  }

  writeHead(
    status: number,
    reason?: string | Record<string, HeaderValue>,
    headers?: Record<string, HeaderValue>,
  ): this {
    this.statusCode = status;
    if (typeof reason === "string") this.statusMessage = reason;
    for (const [name, value] of Object.entries((typeof reason === "object" ? reason : headers) ?? {}))
      this.setHeader(name, value);
    this.headersSent = true;
    return this;
  }

  flushHeaders(): void {
    if (this.#hasBegun) return;
    const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>();
    if (!this.#begin(readable)) return;
    this.#writer = writable.getWriter();
    // The visitor has left.
    this.#writer.closed.catch(() => this.destroy());
  }

  webHeaders(): Headers {
    return new Headers(
      [...this.#headers].flatMap(([name, value]) => [value].flat().map((item) => [name, String(item)])),
    );
  }

  override end(...args: unknown[]): this {
    this.#isEnding = true;
    super.end(...(args as []));
    if (this.writableLength === 0) this.#begin(null);
    return this;
  }

  override _write(chunk: Uint8Array, _encoding: string, done: Done): void {
    // A body that is whole needs no stream.
    if (this.#isEnding && !this.#hasBegun) this.#begin(chunk);
    else this.flushHeaders();
    if (this.#writer)
      this.#writer.write(chunk).then(
        () => done(),
        () => done(),
      );
    else done();
  }

  override _final(done: Done): void {
    this.#begin(null);
    this.#writer?.close().catch(() => {});
    done();
  }

  override _destroy(error: Error | null, done: Done): void {
    if (!this.writableFinished) this.#writer?.abort(error).catch(() => {});
    this.#begun.resolve(new Response(null, { status: 500 }));
    done();
  }

  /** Whether the response took `body`. */
  #begin(body: BodyInit | null): boolean {
    if (this.#hasBegun) return false;
    // Libraries wrap `writeHead` to add headers at the last moment.
    if (!this.headersSent) this.writeHead(this.statusCode);
    this.#hasBegun = true;
    const hasBody = !this.#isHead && !BODILESS.includes(this.statusCode);
    // As in Node, a body that the app says is compressed already is.
    const init = {
      status: this.statusCode,
      statusText: this.statusMessage || undefined,
      headers: this.webHeaders(),
      encodeBody: "manual",
    } as const;
    this.#begun.resolve(new Response(hasBody ? body : null, init));
    return hasBody;
  }
}
