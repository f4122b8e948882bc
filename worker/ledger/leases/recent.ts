/** However many ask for one thing, it then costs its object five calls a second for each that asks on their behalf. */
export const SHARED_FOR = 200;

/** Questions that were asked a moment ago, so that those who come next can share the answer. */
export class Recent<Answer> {
  /** The oldest first. */
  readonly #asked = new Map<string, { at: number; answer: Promise<Answer> }>();

  get(question: string, now: number): Promise<Answer> | undefined {
    for (const [oldest, { at }] of this.#asked) {
      if (now - at < SHARED_FOR) break;
      this.#asked.delete(oldest);
    }
    return this.#asked.get(question)?.answer;
  }

  set(question: string, now: number, answer: Promise<Answer>): Promise<Answer> {
    this.#asked.set(question, { at: now, answer });
    return answer;
  }
}
