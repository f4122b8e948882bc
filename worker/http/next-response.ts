import { ResponseCookies } from "@edge-runtime/cookies";
import { REDIRECT_STATUSES } from "../../protocol/http.ts";
import { writeInstruction } from "./instruction.ts";

interface ProxyResponseInit extends ResponseInit {
  /** The headers that the route will see in place of the request's own. */
  request?: { headers?: Headers };
}

export class NextResponse<Body = unknown> extends Response {
  /** Carries the type of a JSON body. It has no value. */
  declare readonly bodyType?: Body;
  #cookies: ResponseCookies | undefined;

  get cookies(): ResponseCookies {
    return (this.#cookies ??= cookiesOn(this.headers));
  }

  static override json<Body>(body: Body, init?: ResponseInit): NextResponse<Body> {
    const text = JSON.stringify(body);
    if (text === undefined) throw new TypeError("NextResponse.json() was given a value that JSON cannot hold.");
    if (!init?.headers)
      return new NextResponse(text, { ...statusOf(init), headers: { "content-type": "application/json" } });
    const headers = new Headers(init.headers);
    if (!headers.has("content-type")) headers.set("content-type", "application/json");
    return new NextResponse(text, { ...statusOf(init), headers });
  }

  static override redirect(url: string | URL, init?: number | ResponseInit): NextResponse {
    const status = typeof init === "number" ? init : (init?.status ?? 307);
    if (!REDIRECT_STATUSES.includes(status))
      throw new RangeError(`A redirect cannot have the status ${status}. Use one of ${REDIRECT_STATUSES.join(", ")}.`);
    const headers = new Headers(typeof init === "object" ? init.headers : undefined);
    headers.set("location", absolute(url));
    return new NextResponse(null, { status, headers });
  }

  static rewrite(destination: string | URL, init?: ProxyResponseInit): NextResponse {
    return instructing(absolute(destination), init);
  }

  static next(init?: ProxyResponseInit): NextResponse {
    return instructing(undefined, init);
  }
}

/** `init` may be a Response, whose fields a spread would miss. */
const statusOf = (init?: ResponseInit) => ({ status: init?.status, statusText: init?.statusText });

function instructing(rewrite: string | undefined, init?: ProxyResponseInit): NextResponse {
  const response = new NextResponse(null, { ...statusOf(init), headers: init?.headers });
  writeInstruction(response.headers, {
    rewrite,
    requestHeaders: init?.request?.headers && new Headers(init.request.headers),
  });
  return response;
}

function absolute(url: string | URL): string {
  const parsed = URL.parse(String(url));
  if (!parsed) throw new TypeError(`"${url}" is not a whole URL. Pass new URL(${JSON.stringify(url)}, request.url).`);
  return parsed.href;
}

/** The library rewrites all `Set-Cookie` lines on each change, which would lose those that were appended by hand. */
function cookiesOn(headers: Headers): ResponseCookies {
  const own = new Headers();
  const jar = new ResponseCookies(own);
  const set = jar.set.bind(jar);
  const nameOf = (line: string) => line.slice(0, line.indexOf("="));
  for (const line of headers.getSetCookie()) {
    // The library throws on a value with a stray "%". Such a cookie is still sent, but cannot be read back.
    try {
      for (const cookie of new ResponseCookies(new Headers({ "set-cookie": line })).getAll()) set(cookie);
    } catch {
      continue;
    }
  }
  jar.set = (...args) => {
    set(...args);
    const name = typeof args[0] === "string" ? args[0] : args[0].name;
    const others = headers.getSetCookie().filter((line) => nameOf(line) !== name);
    headers.delete("set-cookie");
    for (const line of [...others, ...own.getSetCookie().filter((it) => nameOf(it) === name)])
      headers.append("set-cookie", line);
    return jar;
  };
  return jar;
}
