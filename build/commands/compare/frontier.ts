/** The URLs that are yet to be compared. Every route gets its turn before any gets another. */
export class Frontier {
  readonly #routeOf: (pathname: string) => string | undefined;
  readonly #seen = new Set<string>();
  readonly #routes = new Map<string, { waiting: string[]; taken: number }>();

  constructor(routeOf: (pathname: string) => string | undefined = () => undefined) {
    this.#routeOf = routeOf;
  }

  get size(): number {
    return [...this.#routes.values()].reduce((sum, { waiting }) => sum + waiting.length, 0);
  }

  add(path: string): void {
    if (this.#seen.has(path)) return;
    this.#seen.add(path);
    const { pathname, searchParams } = new URL(`http://site${path}`);
    // Without a route table, pages that differ only in their last segment or in numbers count as one route.
    const route = this.#routeOf(pathname) ?? pathname.replace(/(?<=.)\/[^/]+\/?$/, "/*").replace(/\d+/g, "0");
    const key = `${route}?${[...new Set(searchParams.keys())].sort()}`;
    if (!this.#routes.has(key)) this.#routes.set(key, { waiting: [], taken: 0 });
    this.#routes.get(key)!.waiting.push(path);
  }

  take(): string | undefined {
    const [next] = [...this.#routes.values()]
      .filter(({ waiting }) => waiting.length > 0)
      .sort((a, b) => a.taken - b.taken);
    if (next) next.taken++;
    return next?.waiting.shift();
  }
}
