import type { Visit } from "./visit.ts";

const NAME = "__selvage_epoch";
const COOKIE = /(?:^|;\s*)__selvage_epoch=(\d{1,15})(?:;|$)/;

/** The epoch of this visitor's last invalidation, by their own word. */
export function presentedEpoch(headers: Headers): number | undefined {
  const epoch = COOKIE.exec(headers.get("cookie") ?? "")?.[1];
  return epoch === undefined ? undefined : Number(epoch);
}

/** Has the browser present `epoch` until every replica has caught up by itself. */
export function presentEpoch(visit: Visit, epoch: number, invalidationSeconds: number): void {
  const line = `${NAME}=${epoch}; Path=/; Max-Age=${Math.ceil(invalidationSeconds) + 55}; HttpOnly; SameSite=Lax`;
  (visit.effects.setCookies ??= new Map()).set(NAME, line);
}
