import { host } from "../host.ts";
import type { Driver, Role } from "./drivers.ts";
import { currentOwner } from "./owner.ts";

export type Change = (client: object) => unknown;

/** One request's real client. */
interface Lease {
  client: object;
  applied: WeakSet<Change>;
  opening?: Promise<unknown>;
  isUsed?: boolean;
  isClosed?: boolean;
}

export const callMethod = (target: object, name: PropertyKey, values: unknown[] = []): unknown =>
  Reflect.apply(Reflect.get(target, name), target, values);

/** A client as the app thinks of it: one for all time. Each request gets a real one of its own, made alike. */
export class KeptClient {
  readonly driver: Driver;
  /** A real client that answers what needs no connection. */
  readonly model: object;
  /** The app has connected it. */
  isOpen: boolean;
  readonly #create: () => object;
  readonly #maker = currentOwner();
  readonly #leases = new WeakMap<object, Lease>();
  readonly #changes = new Map<unknown, Change>();

  constructor(driver: Driver, create: () => object, isOpen: boolean) {
    this.driver = driver;
    this.isOpen = isOpen;
    this.#create = create;
    this.model = create();
    if (driver.isEager && this.#maker) this.#lend(this.#maker, this.model);
  }

  /** This request's client, if it has one. */
  get lease(): Lease | undefined {
    const lease = this.#leases.get(currentOwner()!);
    return lease && this.#update(lease);
  }

  /** Whether listeners that are added now are part of setting the client up, and not one request's own. */
  get isBeingSetUp(): boolean {
    return currentOwner() === this.#maker || host().isStartingUp();
  }

  /** This request's client, connected if the app has connected the kept one. */
  use(): object {
    const lease = this.lease ?? this.#newLease();
    if (!lease) return this.model;
    lease.isUsed = true;
    const scope = host().currentScope();
    if (scope?.cache?.fill) scope.cache.fill.reads = "uncached";
    if (this.isOpen && !lease.opening) {
      lease.opening = Promise.resolve(callMethod(lease.client, this.#nameFor("open", lease.client)!));
      // The commands that wait for it fail too, and they tell the app.
      const settled = lease.opening.catch(() => {});
      scope?.invocation.waitUntil(settled);
    }
    return lease.client;
  }

  /** At the top level of a module it only takes note, so that nothing connects before it is needed. */
  async open(): Promise<void> {
    this.isOpen = true;
    if (host().isStartingUp()) return;
    if (this.lease?.isClosed) this.#newLease();
    this.use();
    await this.lease?.opening;
  }

  /** Closes this request's client. Other requests keep theirs. */
  close(name: PropertyKey, values: unknown[]): unknown {
    const { lease } = this;
    if (!lease) return Promise.resolve().then(() => void values.findLast((it) => typeof it === "function")?.());
    lease.isClosed = true;
    return callMethod(lease.client, name, values);
  }

  /** Makes a change to every request's client. It takes the place of an earlier one with the same key. */
  change(key: unknown, change: Change): void {
    this.#changes.delete(key);
    this.#changes.set(key, change);
    void this.lease;
  }

  /** Makes a change to this request's client alone, and opens nothing. */
  changeOwn(change: Change): void {
    change((this.lease ?? this.#newLease())?.client ?? this.model);
  }

  #nameFor(role: Role, client: object): string | undefined {
    return Object.keys(this.driver.members).find((name) => this.driver.members[name] === role && name in client);
  }

  #newLease(): Lease | undefined {
    const owner = currentOwner();
    return owner && this.#update(this.#lend(owner, this.#create()));
  }

  #update(lease: Lease): Lease {
    for (const change of this.#changes.values()) {
      if (lease.applied.has(change)) continue;
      lease.applied.add(change);
      change(lease.client);
    }
    return lease;
  }

  #lend(owner: object, client: object): Lease {
    const lease: Lease = { client, applied: new WeakSet(), isUsed: this.driver.isEager };
    this.#leases.set(owner, lease);
    // An error without a listener would be thrown at nobody.
    if ("listenerCount" in client) {
      const report = (error: unknown) =>
        lease.isClosed ||
        callMethod(client, "listenerCount", ["error"]) !== 1 ||
        console.error("A connection failed.", error);
      callMethod(client, "on", ["error", report]);
    }
    const invocation = host().currentScope()?.invocation;
    // It stays closed. A new one would run the rest of a transaction outside it.
    if (invocation) host().atEnd(invocation, () => this.#end(lease));
    return lease;
  }

  #end(lease: Lease): unknown {
    if (lease.isClosed || !lease.isUsed) return undefined;
    lease.isClosed = true;
    return callMethod(lease.client, this.#nameFor("close", lease.client)!);
  }
}
