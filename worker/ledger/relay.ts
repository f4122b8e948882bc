import { Memory } from "../platform/memory.ts";
import type { Changes, Handoff, LeaseAnswer, LeaseRequest, Read } from "./messages.ts";
import { type LedgerLink, Replica } from "./replica.ts";

export interface RelayLink extends LedgerLink {
  acquire(request: LeaseRequest): Promise<LeaseAnswer>;
}

const MAX_REPLICAS = 8;
const HANDOFF_BYTES = 16 * 1024 * 1024;
/** Keeps all relays together below what the ledger can answer. */
const EXACT_READ_GAP = 125;

/** Stands between many isolates and one object, and asks it once for all of them. It stores nothing. */
export class Relay {
  readonly #link: RelayLink;
  readonly #replicas = new Memory<Replica>(MAX_REPLICAS);
  readonly #handoffs = new Memory<Handoff>(HANDOFF_BYTES);
  readonly #asking = new Map<string, Promise<LeaseAnswer>>();
  /** Each is passed on to one reader only, or all would rush to claim it. */
  readonly #archivesDue = new Set<string>();
  #unreported = 0;

  constructor(link: RelayLink) {
    // The ledger must learn the whole load, or it would call the readers back as soon as they had left.
    const readLedger = async (read: Read) => {
      const weight = this.#unreported;
      this.#unreported = 0;
      const changes = await link.readLedger({ ...read, weight });
      if (changes.isArchiveDue) this.#archivesDue.add(read.deployment.version);
      return changes;
    };
    this.#link = { ...link, readLedger };
  }

  async read({ deployment, ledger, epoch, maxAge }: Read): Promise<Changes> {
    const arrivedAt = this.#link.clock.now();
    this.#unreported++;
    const replica = this.#replicas.get(deployment.version) ?? new Replica(deployment);
    this.#replicas.set(deployment.version, replica, 1);
    if (!(await replica.prove(this.#link, { maxAge, gap: EXACT_READ_GAP }))) {
      throw new Error("The relay cannot reach the ledger.");
    }
    const { marks, isBusy } = replica;
    const changed = marks.after(ledger === marks.ledger ? epoch : 0);
    const age = Math.max(0, arrivedAt - replica.asOf);
    return {
      ledger: marks.ledger,
      epoch: marks.epoch,
      floor: marks.floor,
      start: marks.start,
      marks: changed,
      age,
      isBusy,
      isArchiveDue: this.#archivesDue.delete(deployment.version),
    };
  }

  async acquire(request: LeaseRequest): Promise<LeaseAnswer> {
    const { key, rejected } = request;
    for (;;) {
      const entry = this.#handoffs.get(key);
      if (entry && !rejected.includes(entry.id)) return { kind: "entry", ...entry };
      const asking = this.#asking.get(key);
      if (!asking) return this.#ask(request);
      if ((await asking).kind === "unshared") return { kind: "unshared" };
    }
  }

  #ask(request: LeaseRequest): Promise<LeaseAnswer> {
    const asking = this.#link
      .acquire(request)
      .then((answer) => {
        if (answer.kind === "entry") this.#handoffs.set(request.key, answer, answer.bytes.length);
        return answer;
      })
      .finally(() => this.#asking.delete(request.key));
    this.#asking.set(request.key, asking);
    return asking;
  }
}
