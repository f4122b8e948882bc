import { hashText } from "../../../protocol/cache/hash.ts";
import { ENDLESS } from "../../../protocol/cache/life.ts";
import type { Link } from "../../../worker/store/link.ts";
import { readEntry } from "../../../worker/store/read-entry.ts";
import { seal } from "../../../worker/store/replace.ts";
import { Shelf } from "../../../worker/store/shelf.ts";
import { relayOf } from "../../../worker/ledger/names.ts";
import { Platform } from "./platform.ts";
import { World } from "./time.ts";

export interface Options {
  seed: number;
  isolates: number;
  locations: number;
  pages: number;
  /** In milliseconds. */
  bound: number;
  hasCacheApi: boolean;
  maxTags?: number;
  shelfClass?: typeof Shelf;
}

interface Visitor {
  epoch?: number;
  /** For each page, the version that they wrote and were told is live. */
  wrote: Map<number, number>;
}

const encode = (value: unknown) => new TextEncoder().encode(JSON.stringify(value));
const decode = (bytes: Uint8Array) => JSON.parse(new TextDecoder().decode(bytes));
/** Its render sees the visitor, and so shares nothing. */
const PRIVATE_PAGE = 1;

/** Two deployments of one site on many isolates, running the real cache. It notes each broken promise. */
export class Site {
  world: World;
  platform: Platform;
  isolates;
  visitors: Visitor[] = Array.from({ length: 12 }, () => ({ wrote: new Map() }));
  violations: string[] = [];
  /** The kind of each outcome, in order. */
  outcomes: string[] = [];
  renders = 0;
  #options: Options;
  #versions: number[];
  #invalidations: { page: number; version: number; at: number; isExpiry: boolean }[] = [];
  #builtAt: number;

  constructor(options: Options) {
    const { seed, isolates, locations, pages, maxTags = 1000, hasCacheApi } = (this.#options = options);
    this.world = new World(seed);
    this.platform = new Platform(this.world, { maxTags, hasCacheApi });
    this.#versions = Array(pages).fill(0);
    this.#builtAt = this.world.time;
    // A few locations hold many of the isolates.
    this.isolates = Array.from({ length: isolates }, () =>
      this.newIsolate(Math.floor(this.world.random() ** 2 * locations)),
    );
  }

  newIsolate(location: number) {
    const version = this.world.chance(0.8) ? "new" : "old";
    const deployment = { version, graphVersion: "graph", schemaVersion: 1, builtAt: this.#builtAt };
    const shelf = new (this.#options.shelfClass ?? Shelf)(deployment, 1 << 20);
    return { location, shelf, lot: this.world.random(), skew: this.world.between(-3000, 3000) };
  }

  #content(deployment: string, page: number, version: number) {
    const stamp = { deployment, page, version, render: this.world.random() };
    return { meta: null, parts: [encode(stamp), encode(stamp)], tags: [`tag:${page}`], life: ENDLESS };
  }

  /** A request may be cut off at any moment, and from then on nothing that it waits for arrives. */
  #linkFor({ location, shelf, lot, skew }, visitor: Visitor) {
    const { world, platform } = this;
    const diesAt = world.chance(platform.faults) ? world.time + world.between(0, 600) : Infinity;
    const alive = <Value>(work: Promise<Value>) => work.finally(() => world.time >= diesAt && new Promise(() => {}));
    const beaconName = `${location} ${shelf.deployment.version}`;
    const link: Link = {
      clock: {
        ...world.clock(skew),
        after: (delay, callback) => world.after(delay, () => world.time < diesAt && callback()),
      },
      demand: { maxAge: this.#options.bound, atLeast: visitor.epoch, gap: this.#options.bound && 250 },
      waitUntil() {},
      report() {},
      readLedger(read) {
        const relay = relayOf(shelf.replica, lot);
        return alive(relay ? platform.relay(relay, (it) => it.read(read)) : platform.ledger((it) => it.read(read)));
      },
      acquire(request) {
        const relay = relayOf(shelf.replica, lot);
        const acquire = (it) => it.acquire(request);
        return alive(relay ? platform.relay(relay, acquire) : platform.leases(request.key, acquire));
      },
      release: (release) => alive(platform.leases(release.key, (it) => it.release(release))),
      readPrerendered: async (key) => {
        const built = this.#content(shelf.deployment.version, Number(key), 0);
        return (await seal(shelf, key, built, { ledger: "", epoch: 0, now: this.#builtAt })).bytes;
      },
      readKv: (key) => alive(platform.readKv(location, key)),
      writeKv: (key, bytes) => alive(platform.writeKv(key, bytes)),
      readBeacon: () => platform.readBeacon(beaconName),
      writeBeacon: (beacon) => platform.writeBeacon(beaconName, beacon),
    };
    return { link, alive };
  }

  async visit(isolate, visitor: Visitor, page: number) {
    const { world, platform } = this;
    const { link, alive } = this.#linkFor(isolate, visitor);
    const [startedAt, ownWrite, deployment] = [
      world.time,
      visitor.wrote.get(page) ?? 0,
      isolate.shelf.deployment.version,
    ];
    let hasOwnRender = false;
    const render = async () => {
      this.renders += Number(page !== PRIVATE_PAGE);
      const content = this.#content(deployment, page, this.#versions[page]!);
      await alive(world.sleep(world.between(20, 800)));
      if (world.chance(platform.faults)) throw new Error("The upstream is down");
      hasOwnRender = true;
      return page === PRIVATE_PAGE ? undefined : content;
    };
    const wanted = { key: String(page), isPrerendered: page % 2 === 0, acceptsStale: true, fallsBack: true, render };
    const outcome = await readEntry(isolate.shelf, link, wanted).catch((error) => {
      if (error.message !== "The upstream is down") this.violations.push(`a fault became an error: ${error.stack}`);
    });
    const check = (holds: boolean, promise: string) =>
      holds || this.violations.push(`${promise}: page ${page} at ${startedAt}`);
    if (page === PRIVATE_PAGE)
      return void check(!outcome || (hasOwnRender && !outcome.entry), "an entry crossed visitors");
    this.outcomes.push(outcome?.kind ?? "error");
    if (!outcome) return;

    const [html, segment] = outcome.entry!.parts.map(decode);
    check(html.render === segment.render, "HTML and segments are of two renders");
    check(html.deployment === deployment && html.page === page, "an entry crossed deployments or pages");
    if (outcome.kind === "fallback") return;
    const missed = this.#invalidations.filter((it) => it.page === page && it.version > html.version);
    const overdue = missed.filter(({ at }) => at < startedAt - this.#options.bound);
    check(!overdue.some(({ isExpiry }) => isExpiry || outcome.kind !== "stale"), "an invalidated page was served");
    check(html.version >= ownWrite, "a visitor missed their own write");
  }

  /** Changes a page's data and invalidates it. With a `grace` it may be served stale. */
  async write({ shelf, skew }, visitor: Visitor, page: number, grace = 0) {
    const version = ++this.#versions[page]!;
    const [startedAt, cursor] = [this.world.time + skew, shelf.replica.cursor];
    const changes = await this.platform
      .ledger((ledger) => {
        this.#invalidations.push({ page, version, at: this.world.time, isExpiry: grace === 0 });
        return ledger.invalidate(cursor, [{ tag: hashText(`tag:${page}`), grace }]);
      })
      .catch(() => undefined);
    if (!changes) return;
    shelf.replica.accept(changes, startedAt);
    visitor.epoch = Math.max(changes.epoch, visitor.epoch ?? 0);
    if (grace === 0) visitor.wrote.set(page, Math.max(version, visitor.wrote.get(page) ?? 0));
  }

  /** Calls `work` at random moments, `perSecond` times a second on average, until `milliseconds` have passed. */
  repeat(perSecond: number, milliseconds: number, work: () => unknown) {
    for (let count = (perSecond * milliseconds) / 1000; count > 0; count--) {
      this.world.after(this.world.between(0, milliseconds), () => void work());
    }
  }
}
