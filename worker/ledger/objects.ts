import { DurableObject } from "cloudflare:workers";
import { systemClock } from "../platform/clock.ts";
import type { Legacy } from "./archives.ts";
import { leasesOf, ledgerOf, relayNamed } from "./bindings.ts";
import type { FollowerLink } from "./followers.ts";
import { LeaseRelay } from "./lease-relay.ts";
import { Leases } from "./leases.ts";
import { Ledger } from "./ledger.ts";
import type { Cursor, Invalidation, LeaseRequest, News, Read, Release } from "./messages.ts";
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

  readFilter(scope: string) {
    return this.#ledger.filters.read(scope);
  }

  noteKeys(names: string[]) {
    this.#ledger.filters.add(names);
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
  readonly #leases = new Leases(sqlOf(this.ctx), systemClock, {
    noteKeys: async (names) => ledgerOf(this.env).noteKeys(names),
    storedBytes: () => this.ctx.storage.sql.databaseSize,
  });

  acquire(request: LeaseRequest) {
    return this.#leases.acquire(request);
  }

  release(release: Release) {
    this.#leases.release(release);
  }
}

export class SelvageRelay extends DurableObject<Env> {
  readonly #relay = new Relay(sqlOf(this.ctx), {
    clock: systemClock,
    waitUntil: (work) => this.ctx.waitUntil(work),
    readLedger: async (read) => ledgerOf(this.env).read(read),
    report: (part, error) => console.warn(`selvage: a relay cannot reach ${part}.`, error),
  });
  readonly #leases = new LeaseRelay({
    clock: systemClock,
    acquire: async (request) => leasesOf(this.env, request.key).acquire(request),
    readFilter: async (scope) => ledgerOf(this.env).readFilter(scope),
  });

  read(read: Read) {
    return this.#relay.read(read);
  }

  hear(news: News) {
    return this.ctx.storage.transactionSync(() => this.#relay.hear(news));
  }

  acquire(request: LeaseRequest) {
    return this.#leases.acquire(request);
  }

  release(release: Release) {
    this.#leases.release(release);
  }
}
