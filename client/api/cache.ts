import { onlyOnServer } from "../../protocol/only-on-server.ts";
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

/** As in Next.js, the function is left as it is. */
export const unstable_cache = <Work>(work: Work): Work => work;

export const revalidatePath = /* @__PURE__ */ onlyOnServer("revalidatePath");
export const revalidateTag = /* @__PURE__ */ onlyOnServer("revalidateTag");
export const updateTag = /* @__PURE__ */ onlyOnServer("updateTag");
export const refresh = /* @__PURE__ */ onlyOnServer("refresh");
export const cacheLife = /* @__PURE__ */ onlyOnServer("cacheLife");
export const cacheTag = /* @__PURE__ */ onlyOnServer("cacheTag");
export const prefetch = /* @__PURE__ */ onlyOnServer("prefetch");
export const navigation = /* @__PURE__ */ onlyOnServer("navigation");
export { cacheLife as unstable_cacheLife, cacheTag as unstable_cacheTag };
