import { RequestCookies } from "@edge-runtime/cookies";
import { addForwarded } from "./forwarded.ts";
import { NextURL } from "./next-url.ts";

export class NextRequest extends Request {
  #nextUrl: NextURL | undefined;
  #cookies: RequestCookies | undefined;

  get nextUrl(): NextURL {
    return (this.#nextUrl ??= new NextURL(this.url));
  }

  get cookies(): RequestCookies {
    return (this.#cookies ??= new RequestCookies(this.headers));
  }
}

/** A visitor's request. Most are answered without a look at their headers, so those are completed on first use. */
export class IncomingRequest extends NextRequest {
  #headers: Headers | undefined;

  static {
    // The platform's types declare a field where it has a getter, so a class member could not override it.
    Object.defineProperty(this.prototype, "headers", {
      get(this: IncomingRequest): Headers {
        return (this.#headers ??= addForwarded(Reflect.get(Request.prototype, "headers", this), this.url));
      },
    });
  }
}
