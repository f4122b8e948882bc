import { type RequestCookie, RequestCookies, type ResponseCookie, ResponseCookies } from "@edge-runtime/cookies";
import { currentScope } from "./scope.ts";
import { cookieHeaderOf, type Visit } from "./visit.ts";

type SetArguments = [name: string, value: string, options?: Partial<ResponseCookie>] | [cookie: ResponseCookie];

const jars = new WeakMap<Visit, CookieJar>();

const cookiesOf = (visit: Visit) => new RequestCookies(new Headers({ cookie: cookieHeaderOf(visit) }));

/** What `cookies()` gives: the request's cookies, with the changes that the response will make. */
export class CookieJar {
  readonly #visit: Visit;
  /** For a call that has lost its scope. */
  readonly #firstRole = currentScope()?.role;
  readonly #written = new Map<string, ResponseCookie>();
  #cookies: RequestCookies;

  constructor(visit: Visit) {
    this.#visit = visit;
    this.#cookies = cookiesOf(visit);
  }

  get size(): number {
    return this.#cookies.size;
  }

  [Symbol.iterator](): IterableIterator<[string, RequestCookie]> {
    return this.#cookies[Symbol.iterator]();
  }

  get(name: string | { name: string }): RequestCookie | undefined {
    const found = this.#cookies.get(typeof name === "string" ? name : name.name);
    return found && this.#withOptions(found);
  }

  getAll(name?: string | { name: string }): RequestCookie[] {
    const found =
      name === undefined ? this.#cookies.getAll() : this.#cookies.getAll(typeof name === "string" ? name : name.name);
    return found.map((cookie) => this.#withOptions(cookie));
  }

  #withOptions(cookie: RequestCookie): RequestCookie {
    return { ...this.#written.get(cookie.name), ...cookie };
  }

  has(name: string): boolean {
    return this.#cookies.has(name);
  }

  toString(): string {
    return this.#cookies.toString();
  }

  set(...args: SetArguments): this {
    const visit = this.#visit;
    const { role = this.#firstRole, invocation } = currentScope() ?? {};
    if (role !== "proxy" && role !== "handler" && (role !== "action" || invocation?.hasResponded)) {
      throw new Error(
        "Cookies can only be modified in a Server Action or Route Handler, before the response has begun.",
      );
    }
    const written = new Headers();
    const [cookie] = new ResponseCookies(written).set(...args).getAll();
    const [line] = written.getSetCookie();
    if (!cookie || !line || /[\s;=]/.test(cookie.name))
      throw new TypeError(`"${cookie?.name}" cannot be the name of a cookie.`);
    // A browser keeps cookies of one name apart by domain and path.
    (visit.effects.setCookies ??= new Map()).set(`${cookie.name};${cookie.domain};${cookie.path}`, line);
    visit.effects.needsRefresh = true;
    this.#written.set(cookie.name, cookie);
    this.#cookies = cookiesOf(visit);
    return this;
  }

  delete(cookie: string | Omit<ResponseCookie, "value" | "expires">): this {
    const options = typeof cookie === "string" ? { name: cookie } : cookie;
    return this.set({ ...options, value: "", maxAge: undefined, expires: new Date(0) });
  }
}

export function cookieJarOf(visit: Visit): CookieJar {
  if (!jars.has(visit)) jars.set(visit, new CookieJar(visit));
  return jars.get(visit)!;
}
