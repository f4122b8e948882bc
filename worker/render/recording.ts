import { concatBytes } from "../../protocol/payload.ts";

const encoder = new TextEncoder();

export interface Listener {
  /** Gets what React wrote between two flushes, which never ends inside a character or a tag. */
  data(bytes: Uint8Array): void;
  end(): void;
}

/** As much of a Node stream as React's renderers need. It keeps what they write, so that it can be read again. */
export class Recording {
  readonly chunks: Uint8Array[] = [];
  isDone = false;
  #unflushed: Uint8Array[] = [];
  #listeners: Listener[] = [];

  write(chunk: Uint8Array | string): boolean {
    this.#unflushed.push(typeof chunk === "string" ? encoder.encode(chunk) : chunk);
    return true;
  }

  flush(): void {
    if (this.#unflushed.length === 0) return;
    const bytes = concatBytes(this.#unflushed);
    this.#unflushed = [];
    this.chunks.push(bytes);
    for (const listener of this.#listeners) listener.data(bytes);
  }

  end(): void {
    if (this.isDone) return;
    this.flush();
    this.isDone = true;
    for (const listener of this.#listeners.splice(0)) listener.end();
  }

  destroy(): void {
    this.end();
  }

  /** React listens for back pressure and errors, and a recording has neither. */
  on(): this {
    return this;
  }

  /** Replays what was written so far, and then follows. */
  listen(listener: Listener): void {
    for (const chunk of this.chunks) listener.data(chunk);
    if (this.isDone) listener.end();
    else this.#listeners.push(listener);
  }

  complete(): Promise<Uint8Array> {
    return new Promise((resolve) => this.listen({ data() {}, end: () => resolve(concatBytes(this.chunks)) }));
  }

  /** A response body: ready bytes if the recording has ended, since a stream costs far more. */
  toBody(cancel: () => void): Uint8Array | ReadableStream<Uint8Array> {
    if (this.isDone) return concatBytes(this.chunks);
    let isOpen = true;
    return new ReadableStream({
      start: (controller) =>
        this.listen({ data: (bytes) => isOpen && controller.enqueue(bytes), end: () => isOpen && controller.close() }),
      cancel() {
        isOpen = false;
        cancel();
      },
    });
  }
}
