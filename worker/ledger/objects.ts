import { DurableObject } from "cloudflare:workers";
import { systemClock } from "../platform/clock.ts";
import type { Legacy } from "./archives.ts";
import { leasesOf, ledgerOf } from "./bindings.ts";
import { Leases } from "./leases.ts";
import { Ledger } from "./ledger.ts";
import type { Cursor, Invalidation, LeaseRequest, Read, Release } from "./messages.ts";
import { Relay } from "./relay.ts";
import type { Sql } from "./sql.ts";

// The names of these classes are in every app's Wrangler config, and their methods are called by other releases.

type Env = Record<string, unknown>;

function sqlOf({ storage }: DurableObjectState): Sql {
  return <Row>(statement: string, ...values: unknown[]) => storage.sql.exec(statement, ...values).toArray() as Row[];
}

export class SelvageLedger extends DurableObject<Env> {
  readonly #ledger = new Ledger(sqlOf(this.ctx), systemClock);

  read(read: Read) {
    return this.#ledger.read(read);
  }

  invalidate(cursor: Cursor, invalidations: Invalidation[]) {
    return this.ctx.storage.transactionSync(() => this.#ledger.invalidate(cursor, invalidations));
  }

  status() {
    const { epoch, tags } = this.#ledger.state;
    return { epoch, tags, deployments: this.#ledger.deployments.list() };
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

export class SelvageLeases extends DurableObject<Env> {
  readonly #leases = new Leases(sqlOf(this.ctx), systemClock);

  acquire(request: LeaseRequest) {
    return this.#leases.acquire(request);
  }

  release(release: Release) {
    this.#leases.release(release);
  }
}

export class SelvageRelay extends DurableObject<Env> {
  readonly #relay = new Relay({
    clock: systemClock,
    waitUntil: (work) => this.ctx.waitUntil(work),
    readLedger: async (read) => ledgerOf(this.env).read(read),
    acquire: async (request) => leasesOf(this.env, request.key).acquire(request),
    report: (part, error) => console.warn(`selvage: a relay cannot reach ${part}.`, error),
  });

  read(read: Read) {
    return this.#relay.read(read);
  }

  acquire(request: LeaseRequest) {
    return this.#relay.acquire(request);
  }
}
