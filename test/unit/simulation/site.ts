import { createHash } from "node:crypto";
import { hashText } from "../../../protocol/cache/hash.ts";
import { ENDLESS } from "../../../protocol/cache/life.ts";
import { patienceFor } from "../../../worker/ledger/followers.ts";
import { relaysFor } from "../../../worker/ledger/names.ts";
import { type Objects, Ways } from "../../../worker/ledger/ways.ts";
import { BUILT_ID, type Entry } from "../../../worker/store/entry.ts";
import type { Link } from "../../../worker/store/link.ts";
import { BEACON_SECONDS, prove } from "../../../worker/store/proof.ts";
import { type Outcome, readEntry, type Wanted, WORTH_KV } from "../../../worker/store/read-entry.ts";
import { seal } from "../../../worker/store/share.ts";
import { Shelf } from "../../../worker/store/shelf.ts";
import { placeAt, regionAt } from "./geography.ts";
import { Platform } from "./platform.ts";
import { World } from "./time.ts";

/** What a page is like, where it is not a plain one that never ages. */
export interface PageKind {
  /** In seconds. */
  revalidate?: number;
  /** In milliseconds. */
  renderTime?: number;
  /** How many cached fetches of its own it makes. */
  fetches?: number;
  /** How many it makes before those, which all pages share. */
  sharedFetches?: number;
  /** In bytes, for each of them. */
  dataSize?: number;
  /** Stale data will do, as it does for a dynamic page. */
  acceptsStale?: boolean;
  route?: string;
  isBuilt?: boolean;
  isMadeUp?: boolean;
  extraBytes?: number;
}

export interface Options {
  seed: number;
  isolates: number;
  locations: number;
  pages: number;
  /** In milliseconds. */
  bound: number;
  hasCacheApi: boolean;
  maxTags?: number;
  isStrict?: boolean;
  /** The share of isolates that still run the old deployment. */
  oldShare?: number;
  kindOf?(page: number): PageKind | undefined;
  shelfClass?: typeof Shelf;
  /** Takes one safeguard out, to show that the checks notice. */
  without?: "latest" | "expiry" | "elsewhere" | "detours" | "transience" | "lists" | "limit";
}

interface Visitor {
  epoch?: number;
  /** For each page, the version that they wrote and were told is live. */
  wrote: Map<number, number>;
}

export type Isolate = ReturnType<Site["newIsolate"]>;

const encode = (value: unknown) => new TextEncoder().encode(JSON.stringify(value));
const decode = (bytes: Uint8Array) => JSON.parse(new TextDecoder().decode(bytes));
/** Its render sees the visitor, and so shares nothing. */
const PRIVATE_PAGE = 1;
const MAX_SKEW = 3000;
const BACKGROUND_TIME = 30_000;
/** By the manual, a busy region that has missed an invalidation serves old pages for no longer than this. */
export const CUT_OFF_TIME = 20_000;

export const stranger = (): Visitor => ({ wrote: new Map() });

/** Two deployments of one site on many isolates, running the real cache. It notes each broken promise. */
export class Site {
  world: World;
  platform: Platform;
  isolates: Isolate[];
  visitors: Visitor[] = Array.from({ length: 12 }, stranger);
  violations: string[] = [];
  /** The kind of each outcome, in order. */
  outcomes: string[] = [];
  reports = new Set<string>();
  renders = 0;
  fetches = 0;
  isUpstreamDown = false;
  hadFaults = false;
  /** What new isolates run. */
  deployment = "new";
  /** In seconds, for each entry that a lease object was given. */
  kept: { key: string; at: number; seconds: number; isInKv?: boolean }[] = [];
  #options: Options;
  #versions: number[];
  /** `dueAt` is when the bound on it has run out. */
  #invalidations = new Map<number, { version: number; epoch: number; dueAt: number; isExpiry: boolean }[]>();
  /** The renders that lease objects have been given, by deployment and page. */
  #handedIn = new Map<string, { at: number; epoch: number; createdAt: number }[]>();
  #slowRenders = new Set<string>();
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

  newIsolate(location: number, version = this.world.chance(this.#options.oldShare ?? 0.2) ? "old" : this.deployment) {
    const deployment = { version, graphVersion: "graph", schemaVersion: 1, builtAt: this.#builtAt };
    const shelf = new (this.#options.shelfClass ?? Shelf)(deployment, 1 << 20);
    const ways = new Ways(() => this.world.random());
    ways.place = placeAt(location);
    return { location, shelf, ways, skew: this.world.between(-MAX_SKEW, MAX_SKEW) };
  }

  /** Isolates that start from now on run a new build. */
  deploy(version: string) {
    [this.deployment, this.#builtAt] = [version, this.world.time];
  }

  #kindOf = (page: number): PageKind => ({ isBuilt: page % 2 === 0, ...this.#options.kindOf?.(page) });

  #content(deployment: string, page: number, version: number) {
    const { revalidate = ENDLESS.revalidate, isMadeUp, extraBytes = 0 } = this.#kindOf(page);
    const stamp = { deployment, page, version, render: this.world.random() };
    const isTransient = isMadeUp && this.#options.without !== "transience";
    return {
      meta: null,
      parts: [encode(stamp), encode(stamp), new Uint8Array(extraBytes)],
      tags: [`tag:${page}`],
      life: { ...ENDLESS, revalidate },
      isTransient,
    };
  }

  /** A request may be cut off at any moment, and from then on nothing that it waits for arrives. */
  #linkFor({ location, shelf, ways, skew }: Isolate, visitor: Visitor) {
    const { world, platform } = this;
    const { bound, without, isStrict = false } = this.#options;
    const here = regionAt(location);
    this.hadFaults ||= platform.faults > 0 || platform.cutOff !== undefined;
    const life = { endsAt: world.chance(platform.faults) ? world.time + world.between(0, 600) : Infinity };
    const alive = <Value>(work: Promise<Value>) =>
      work.finally(() => world.time >= life.endsAt && new Promise(() => {}));
    const clock = {
      ...world.clock(skew),
      after: (delay: number, callback: () => void) => world.after(delay, () => world.time < life.endsAt && callback()),
    };
    const objects: Objects = {
      clock,
      relay(name) {
        if (without === "detours") name = relaysFor(ways.place)[0]!;
        return {
          read: (read) => alive(platform.relay(here, name, ({ reads }) => reads.read(read))),
          acquire: (...values) => alive(platform.relay(here, name, ({ leases }) => leases.acquire(...values))),
          gather: (...values) => alive(platform.relay(here, name, ({ leases }) => leases.gather(...values))),
          noteReads: (...values) => alive(platform.relay(here, name, ({ leases }) => leases.noteReads(...values))),
          release: (release) => alive(platform.relay(here, name, ({ leases }) => leases.release(release))),
        };
      },
      leases: (key, home) => ({
        acquire: (request) => alive(platform.leases(here, key, (it) => it.acquire(request), home)),
        gather: (name, wish) => alive(platform.leases(here, key, (it) => it.gather(name, wish), home)),
        noteReads: (name, reads) => alive(platform.leases(here, key, (it) => it.noteReads(name, reads), home)),
        release: (release) =>
          alive(
            platform.leases(
              here,
              key,
              (it) => {
                it.release(release);
                if (!release.stamp || !release.keepFor) return;
                this.#handedIn.set(key, [
                  ...(this.#handedIn.get(key)?.slice(-50) ?? []),
                  { ...release.stamp, at: world.time },
                ]);
                this.kept.push({ key, at: world.time, seconds: release.keepFor / 1000 });
              },
              home,
            ),
          ),
      }),
    };
    const beaconName = shelf.deployment.version;
    const link: Link = {
      clock,
      bound,
      demand: { maxAge: bound, atLeast: visitor.epoch, gap: bound && 250 },
      waitUntil() {},
      report: (_, error) => void this.reports.add(String(error)),
      readLedger: (read) => ways.read(objects, read, isStrict),
      async acquire(request) {
        if (without === "latest" && request.haste && request.rejected.length > 0) return { kind: "none", age: 0 };
        const answer = await ways.acquire(objects, request);
        return without === "elsewhere" ? { ...answer, isSlow: false } : answer;
      },
      acquireTime: () => ways.leaseTrip,
      limitsTrips: () => ways.isFar && without !== "limit",
      gather: (name, wish) => ways.gather(objects, name, wish),
      noteReads: async (name, reads) => void (without === "lists" || (await ways.noteReads(objects, name, reads))),
      release: (release, relay) => ways.release(objects, release, relay),
      readPrerendered: async (key) => {
        const built = this.#content(shelf.deployment.version, Number(key), 0);
        return (await seal(shelf, key, built, { id: BUILT_ID, ledger: "", epoch: 0, now: shelf.deployment.builtAt }))
          .bytes;
      },
      readKv: (key) => alive(platform.readKv(location, key)),
      writeKv: (key, bytes, seconds) =>
        alive(platform.writeKv(location, key, bytes, seconds)).then(
          () => void this.kept.push({ key, at: world.time, seconds, isInKv: true }),
        ),
      readNear: (key) => platform.readNear(location, key),
      writeNear: (key, bytes, seconds) => platform.writeNear(location, key, bytes, seconds),
      readBeacon: () => platform.readNear(location, beaconName),
      writeBeacon: (beacon) => platform.writeNear(location, beaconName, beacon, BEACON_SECONDS),
    };
    return { link, alive, life };
  }

  #readerOf(page: number) {
    return () => ({ route: this.#kindOf(page).route ?? "route", url: String(page), lastingKinds: ["fetch", "list"] });
  }

  /** Makes a page's cached fetches, one after the other. Gives the oldest version of its data that they saw. */
  async #readData(shelf: Shelf, link: Link, page: number, user?: string) {
    const { fetches = 0, sharedFetches = 0, revalidate = Infinity, dataSize = 0 } = this.#kindOf(page);
    const life = { ...ENDLESS, revalidate: Math.min(revalidate, ENDLESS.revalidate) };
    let oldest = Infinity;
    for (let index = -sharedFetches; index < fetches; index++) {
      const owner = index < 0 ? "all" : (user ?? page);
      const { entry } = await readEntry(shelf, link, {
        key: `fetch:${owner} ${index}`,
        isData: true,
        isLasting: true,
        reader: this.#readerOf(page),
        acceptsStale: this.#kindOf(page).acceptsStale ?? false,
        render: async () => (
          this.fetches++,
          { meta: null, parts: [encode(this.#versions[page]), new Uint8Array(dataSize)], tags: [`tag:${owner}`], life }
        ),
      });
      (link.dataRead ??= new Set()).add(entry!);
      if (owner === page) oldest = Math.min(oldest, decode(entry!.parts[0]!));
    }
    return oldest;
  }

  /** Gives how long a page that is rendered for each request waits for its cached fetches, which may be a user's own. */
  async visitForData(isolate: Isolate, page: number, user?: string) {
    const startedAt = this.world.time;
    await this.#readData(isolate.shelf, this.#linkFor(isolate, stranger()).link, page, user);
    return this.world.time - startedAt;
  }

  #wanted(isolate: Isolate, page: number, link: Link, alive: <Value>(work: Promise<Value>) => Promise<Value>) {
    const { world, platform } = this;
    const { shelf } = isolate;
    const { renderTime = world.between(20, 800), isBuilt, revalidate = Infinity } = this.#kindOf(page);
    const seen = { hasOwnRender: false };
    const wanted: Wanted = {
      key: String(page),
      isPrerendered: isBuilt,
      isBrief: revalidate <= WORTH_KV.later,
      reader: this.#readerOf(page),
      acceptsStale: true,
      fallsBack: this.#options.without === "expiry" ? "always" : "unproven",
      render: async () => {
        this.renders += Number(page !== PRIVATE_PAGE);
        const version = Math.min(this.#versions[page]!, await this.#readData(shelf, link, page));
        const content = this.#content(shelf.deployment.version, page, version);
        if (renderTime > 0) await alive(world.sleep(renderTime));
        if (this.isUpstreamDown || world.chance(platform.faults)) throw new Error("The upstream is down");
        seen.hasOwnRender = true;
        return page === PRIVATE_PAGE ? undefined : content;
      },
      renderElsewhere: async () => (void this.#renderInObject(isolate, page), true),
    };
    return { wanted, seen };
  }

  /** As an object's alarm does it: one at a time, and with no end to its time. */
  async #renderInObject({ location, shelf: { deployment } }: Isolate, page: number) {
    const name = `${deployment.version} ${page}`;
    if (this.#slowRenders.has(name)) return;
    this.#slowRenders.add(name);
    const own = this.newIsolate(location, deployment.version);
    const { link, alive, life } = this.#linkFor(own, stranger());
    life.endsAt = Infinity;
    await readEntry(own.shelf, link, { ...this.#wanted(own, page, link, alive).wanted, acceptsStale: false }).catch(
      () => {},
    );
    this.#slowRenders.delete(name);
  }

  /** A page that is rendered for each request keeps the replica current, and reads no entry. */
  visitDynamic(isolate: Isolate) {
    return prove(isolate.shelf.replica, this.#linkFor(isolate, stranger()).link);
  }

  /** Gives the outcome, and how long the visitor waited for it. */
  async visit(isolate: Isolate, visitor: Visitor, page: number) {
    const { world } = this;
    const { link, alive, life } = this.#linkFor(isolate, visitor);
    const { wanted, seen } = this.#wanted(isolate, page, link, alive);
    const before = {
      time: world.time,
      ownWrite: visitor.wrote.get(page) ?? 0,
      epoch: isolate.shelf.replica.marks.epoch,
    };
    const outcome = await readEntry(isolate.shelf, link, wanted).catch((error) => {
      if (error.message !== "The upstream is down") this.violations.push(`a fault became an error: ${error.stack}`);
    });
    life.endsAt = Math.min(life.endsAt, world.time + BACKGROUND_TIME);
    const check = (holds: boolean, promise: string) =>
      holds || this.violations.push(`${promise}: page ${page} at ${before.time}`);
    if (page === PRIVATE_PAGE)
      return void check(!outcome || (seen.hasOwnRender && !outcome.entry), "an entry crossed visitors");
    this.outcomes.push(outcome?.kind ?? "error");
    if (outcome) this.#judge(outcome, isolate, page, await isolate.shelf.sharedName(wanted), before, check);
    return { outcome: outcome || undefined, waited: world.time - before.time };
  }

  #judge(
    outcome: Outcome,
    { shelf }: Isolate,
    page: number,
    name: string,
    before: { time: number; ownWrite: number; epoch: number },
    check: (holds: boolean, promise: string) => unknown,
  ) {
    const entry = outcome.entry as Entry;
    const [html, segment] = entry.parts.slice(0, 2).map(decode);
    check(html.render === segment.render, "HTML and segments are of two renders");
    check(html.deployment === shelf.deployment.version && html.page === page, "an entry crossed deployments or pages");
    const missed = this.#invalidations.get(page)?.filter(({ version }) => version > html.version) ?? [];
    if (outcome.kind === "fallback") {
      // With neither a ledger nor a render, the isolate goes by what it had heard.
      const isKnownExpired = missed.some(({ isExpiry, epoch }) => isExpiry && epoch <= before.epoch);
      return check(outcome.reason === "no-ledger" && !isKnownExpired, "an expired page came back");
    }
    const isStale = outcome.kind === "stale";
    const overdue = missed.filter(({ dueAt }) => dueAt < before.time);
    check(!overdue.some(({ isExpiry }) => isExpiry || !isStale), "an invalidated page was served");
    check(html.version >= before.ownWrite, "a visitor missed their own write");
    check(
      isStale || before.time - entry.createdAt < entry.life.revalidate * 1000 + 2 * MAX_SKEW,
      "an aged page was served as fresh",
    );

    // Only a fault, or a ledger that forgets, makes a second render while the first is fresh. Then both are right.
    if (!isStale && this.hadFaults) return;
    const dueBy = before.time - this.#options.bound - (isStale ? 0 : 2 * MAX_SKEW);
    const isLater = ({ epoch, createdAt }: { epoch: number; createdAt: number }) =>
      entry.id === BUILT_ID || (epoch - entry.envelope.renderEpoch || createdAt - entry.createdAt) > 0;
    check(!this.#handedIn.get(name)?.some((other) => other.at < dueBy && isLater(other)), "a replaced page was served");
  }

  /** Changes a page's data and invalidates it. With a `grace` it may be served stale. Gives the regions that did not confirm. */
  async write({ shelf, skew, location }: Isolate, visitor: Visitor, page: number, grace = 0) {
    const { world, platform } = this;
    const { bound, isStrict } = this.#options;
    const version = ++this.#versions[page]!;
    const [startedAt, cursor] = [world.time + skew, shelf.replica.cursor];
    const changes = await platform
      .ledger(regionAt(location), async (ledger) => {
        const recorded = ledger.invalidate(cursor, [{ tag: hashText(`tag:${page}`), grace }]);
        const dueAt = world.time + (isStrict || bound === 0 ? bound : CUT_OFF_TIME);
        const noted = { version, epoch: recorded.epoch, dueAt, isExpiry: grace === 0 };
        this.#invalidations.set(page, [...(this.#invalidations.get(page) ?? []), noted]);
        const announced = await ledger.announce(platform.followerLink, recorded, patienceFor(bound));
        if (announced.unreached?.length === 0) noted.dueAt = Math.min(dueAt, world.time + bound);
        return announced;
      })
      .catch(() => undefined);
    if (!changes) return undefined;
    shelf.replica.accept(changes, startedAt);
    visitor.epoch = Math.max(changes.epoch, visitor.epoch ?? 0);
    if (grace === 0) visitor.wrote.set(page, Math.max(version, visitor.wrote.get(page) ?? 0));
    return changes.unreached;
  }

  /** Runs the world until `work` is done. */
  async finish<Result>(work: Promise<Result>) {
    let isDone = false;
    void work.finally(() => (isDone = true));
    for (await new Promise(setImmediate); !isDone;) await this.world.run(5);
    return work;
  }

  /** Calls `work` at random moments, `perSecond` times a second on average, until `milliseconds` have passed. */
  repeat(perSecond: number, milliseconds: number, work: () => unknown) {
    for (let count = (perSecond * milliseconds) / 1000; count > 0; count--) {
      this.world.after(this.world.between(0, milliseconds), () => void work());
    }
  }
}

/** The platform's digest answers from another thread, at a moment that no seed decides. */
export function digestAtOnce() {
  crypto.subtle.digest = async (name, bytes) => createHash(name.replace("-", "")).update(bytes).digest();
}
