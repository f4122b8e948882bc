import type { Clock } from "../../platform/clock.ts";

export const LEASE_TIME = 15_000;

interface Turn {
  token: string;
  /** Resolves to whether waiting for the next holder is of any use. */
  ended: Promise<boolean>;
  end(isWorthWaiting: boolean): void;
}

/** Who holds the lease on each key. It is kept in memory: losing one costs a second render and nothing else. */
export class Turns {
  readonly #turns = new Map<string, Turn>();
  readonly #clock: Clock;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** Undefined if nobody holds the lease. */
  endOf(key: string): Promise<boolean> | undefined {
    return this.#turns.get(key)?.ended;
  }

  grant(key: string, onLapse?: () => void): string {
    const { promise: ended, resolve } = Promise.withResolvers<boolean>();
    const end = (isWorthWaiting: boolean) => {
      cancel();
      this.#turns.delete(key);
      resolve(isWorthWaiting);
    };
    const cancel = this.#clock.after(LEASE_TIME, () => (end(true), onLapse?.()));
    const token = crypto.randomUUID();
    this.#turns.set(key, { token, ended, end });
    return token;
  }

  /** Says whether `token` still held the lease. */
  end(key: string, token: string, isWorthWaiting: boolean): boolean {
    const turn = this.#turns.get(key);
    if (turn?.token === token) turn.end(isWorthWaiting);
    return turn?.token === token;
  }
}
