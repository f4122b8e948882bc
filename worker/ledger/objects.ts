import { DurableObject } from "cloudflare:workers";
import { systemClock } from "../platform/clock.ts";
import type { Legacy } from "./archives.ts";
import { leasesOf, ledgerOf, relayNamed } from "./bindings.ts";
import type { FollowerLink } from "./followers.ts";
import { LeaseRelay } from "./leases/lease-relay.ts";
import { Leases } from "./leases/leases.ts";
import { Ledger } from "./ledger.ts";
import type { Cursor, Invalidation, LeaseRequest, News, Read, Reads, Release, Wish } from "./messages.ts";
import { Relay } from "./relay.ts";
import type { Sql } from "./sql.ts";

// The names of these classes are in every app's Wrangler config, and their methods are called by other releases.

type Env = Record<string, unknown>;

function sqlOf({ storage }: DurableObjectState): Sql {
  return <Row>(statement: string, ...values: unknown[]) => storage.sql.exec(statement, ...values).toArray() as Row[];
}

export class SelvageLedger extends DurableObject<Env> {
  readonly #ledger = new Ledger(sqlOf(this.ctx), systemClock);
  readonly #followerLink: FollowerLink = {
    tell: async (name, news) => relayNamed(this.env, name).hear(news),
    remind: (milliseconds) => void this.ctx.storage.setAlarm(Date.now() + milliseconds),
  };

  read(read: Read) {
    return this.#ledger.read(read);
  }

  /** `patience` is how many milliseconds to wait for the regions. */
  invalidate(cursor: Cursor, invalidations: Invalidation[], patience?: number) {
    const changes = this.ctx.storage.transactionSync(() => this.#ledger.invalidate(cursor, invalidations));
    return this.#ledger.announce(this.#followerLink, changes, patience);
  }

  override alarm() {
    return this.#ledger.catchUp(this.#followerLink);
  }

  newsAfter(epoch: number) {
    return this.#ledger.newsAfter(epoch);
  }

  settleHome(region: string) {
    return this.#ledger.home.settle(region);
  }

  status() {
    return this.#ledger.status();
  }

  claimArchive(legacy: Legacy) {
    return this.#ledger.archives.claim(legacy);
  }

  advanceArchive(version: string, written: number, renewAfter?: number) {
    this.#ledger.archives.advance(version, written, renewAfter);
  }

  listArchives(milliseconds: number) {
    return this.#ledger.archives.list(milliseconds);
  }
}

/** `SelvageLeases`, less what needs the app's routes. */
export class LeaseObject extends DurableObject<Env> {
  readonly #leases = new Leases(sqlOf(this.ctx), {
    clock: systemClock,
    readNews: async (after) => ledgerOf(this.env).newsAfter(after),
    lookUp: async (names) => leasesOf(this.env, names[0]!).lookUp(names),
    storedBytes: () => this.ctx.storage.sql.databaseSize,
  });

  acquire(request: LeaseRequest) {
    return this.#leases.acquire(request);
  }

  release(release: Release) {
    this.#leases.release(release);
  }

  gather(name: string, wish: Wish) {
    return this.#leases.gather(name, wish);
  }

  lookUp(names: string[]) {
    return this.#leases.lookUp(names);
  }

  noteReads(name: string, reads: Reads[]) {
    this.#leases.noteReads(name, reads);
  }
}

export class SelvageRelay extends DurableObject<Env> {
  readonly #relay = new Relay(sqlOf(this.ctx), {
    clock: systemClock,
    waitUntil: (work) => this.ctx.waitUntil(work),
    readLedger: async (read) => ledgerOf(this.env).read(read),
    report: (part, error) => console.warn(`selvage: a relay cannot reach ${part}.`, error),
  });
  readonly #leases = new LeaseRelay(sqlOf(this.ctx), {
    clock: systemClock,
    leases: (name, home) => leasesOf(this.env, name, home),
    settleHome: async (region) => ledgerOf(this.env).settleHome(region),
  });

  read(read: Read) {
    return this.#relay.read(read);
  }

  hear(news: News) {
    return this.ctx.storage.transactionSync(() => this.#relay.hear(news));
  }

  acquire(request: LeaseRequest, region?: string) {
    return this.#leases.acquire(request, region);
  }

  gather(name: string, wish: Wish, region: string) {
    return this.#leases.gather(name, wish, region);
  }

  noteReads(name: string, reads: Reads[], region: string) {
    return this.#leases.noteReads(name, reads, region);
  }

  release(release: Release) {
    this.#leases.release(release);
  }
}
