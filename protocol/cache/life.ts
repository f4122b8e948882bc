/** Stands for "never" in a lifetime. Unlike Infinity it survives JSON. */
export const FOREVER = 0xfffffffe;

/** In seconds. */
export interface Life {
  /** How long a browser may reuse the result without asking. */
  stale: number;
  /** From this age on, the result is replaced in the background. */
  revalidate: number;
  /** From this age on, it is not served. */
  expire: number;
}

export const ENDLESS: Readonly<Life> = { stale: FOREVER, revalidate: FOREVER, expire: FOREVER };

export function shortest(first: Life, second: Life): Life {
  return {
    stale: Math.min(first.stale, second.stale),
    revalidate: Math.min(first.revalidate, second.revalidate),
    expire: Math.min(first.expire, second.expire),
  };
}
