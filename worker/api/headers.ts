import { beforeNext16 } from "virtual:selvage/settings";
import { direct } from "../../protocol/direct-reads.ts";
import { addForwarded } from "../http/forwarded.ts";
import { type CookieJar, cookieJarOf } from "../request/cookie-jar.ts";
import { draftCookie, isDraft } from "../request/draft.ts";
import { postpone } from "../request/fill.ts";
import { currentScope } from "../request/scope.ts";
import { currentVisit } from "../request/visit.ts";

function refuse(): never {
  throw new TypeError("What headers() returns is read-only. Copy it with new Headers(), or set headers in the proxy.");
}

class ReadonlyHeaders extends Headers {
  override append = refuse;
  override set = refuse;
  override delete = refuse;
}

// React's `use` needs the same promise on each render.
const headerPromises = new WeakMap<object, Promise<Headers>>();
const cookiePromises = new WeakMap<object, Promise<CookieJar>>();

const promised = <Value extends object>(value: Value) => (beforeNext16 ? direct(value) : Promise.resolve(value));

function once<Value extends object>(
  known: WeakMap<object, Promise<Value>>,
  key: object,
  make: () => Value,
): Promise<Value> {
  let promise = known.get(key);
  if (!promise) known.set(key, (promise = promised(make())));
  return promise;
}

export function headers(): Promise<Headers> {
  const hole = postpone("headers()");
  if (hole) return hole;
  const visit = currentVisit("headers()");
  return once(
    headerPromises,
    visit.headers,
    () => new ReadonlyHeaders(addForwarded(new Headers(visit.headers), visit.origin)),
  );
}

export function cookies(): Promise<CookieJar> {
  const hole = postpone("cookies()");
  if (hole) return hole;
  const jar = cookieJarOf(currentVisit("cookies()"));
  return once(cookiePromises, jar, () => jar);
}

export interface DraftMode {
  readonly isEnabled: boolean;
  enable(): void;
  disable(): void;
}

/** Reading the mode leaves a page static: a request in draft mode never gets as far as a cacheable render. */
export function draftMode(): Promise<DraftMode> {
  const { visit, cache } = currentScope() ?? {};
  const jar = (api: string) => cookieJarOf(currentVisit(`draftMode().${api}()`));
  return promised({
    get isEnabled() {
      return visit ? isDraft(visit) : cache?.isDraft === true;
    },
    enable: () => void jar("enable").set(draftCookie()),
    disable: () => void jar("disable").delete(draftCookie()),
  });
}
