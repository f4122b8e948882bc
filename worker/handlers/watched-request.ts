import { NextRequest } from "../http/next-request.ts";
import { currentVisit } from "../request/visit.ts";

const REQUEST_FIELDS = [
  "url",
  "headers",
  "cookies",
  "cf",
  "body",
  "blob",
  "json",
  "text",
  "arrayBuffer",
  "bytes",
  "formData",
  "clone",
];
const URL_FIELDS = ["search", "searchParams", "href", "origin", "host", "hostname", "toString", "toJSON", "clone"];

/** The request of a handler whose response may be stored. Reading what differs between visitors makes it dynamic. */
export function watchedRequest(url: string): NextRequest {
  const plain = new NextRequest(url);
  const request = watch(new NextRequest(url), plain, "request", REQUEST_FIELDS);
  return Object.defineProperty(request, "nextUrl", {
    get: () => watch(plain.nextUrl.clone(), plain.nextUrl, "request.nextUrl", URL_FIELDS),
  });
}

function watch<Target extends object>(target: Target, source: Target, label: string, fields: string[]): Target {
  for (const field of fields) {
    Object.defineProperty(target, field, {
      get() {
        currentVisit(`${label}.${field}`);
        const value: unknown = Reflect.get(source, field);
        return typeof value === "function" ? value.bind(source) : value;
      },
    });
  }
  return target;
}
