import { RequestCookies } from "@edge-runtime/cookies";
import { NextURL } from "./url.ts";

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
