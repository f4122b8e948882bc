import { settled } from "../../protocol/page-props.ts";
import { shells } from "../tree/contexts.ts";

// The part of `next/cache` that a client component may import.

const DONE = /* @__PURE__ */ settled<void>(undefined);

/** Keeps what follows out of the shell. Anywhere else it has resolved already. */
export function io(): Promise<void> {
  return (import.meta.env.SSR && shells.holeForIo?.()) || DONE;
}

/** As in Next.js, it has an effect only in a server component. */
export function unstable_noStore(): void {}
