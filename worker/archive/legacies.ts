import type { LegacyRecord } from "../ledger/archives.ts";
import { ledgerOf } from "../ledger/bindings.ts";
import { systemClock, within } from "../platform/clock.ts";
import { archiveTime } from "../platform/settings.ts";
import type { Invocation } from "../request/scope.ts";

const DEADLINE = 5000;
/** So made-up paths and keys cost the ledger one call a second from each isolate. */
const ASK_GAP = 1000;
/** What was found may be trusted longer. */
const KEEP_FOR = 60_000;

let known: { askedAt: number; list: Promise<LegacyRecord[]> } | undefined;

/** Looks through what the deployments of the last days have left, the last seen first. */
export async function searchLegacies<Found>(
  { env, waitUntil }: Invocation,
  search: (legacies: LegacyRecord[]) => Promise<Found | undefined>,
): Promise<Found | undefined> {
  const keepFor = archiveTime(env);
  const searchKnown = async (list: Promise<LegacyRecord[]>) =>
    search((await within(systemClock, DEADLINE, list)).filter(({ lastSeen }) => Date.now() - lastSeen < keepFor));
  const age = Date.now() - (known?.askedAt ?? -Infinity);
  const found = known && age < KEEP_FOR ? await searchKnown(known.list).catch(() => undefined) : undefined;
  if (found !== undefined || age < ASK_GAP) return found;

  const list = Promise.resolve(ledgerOf(env).listArchives(keepFor));
  known = { askedAt: Date.now(), list };
  waitUntil(list.catch(() => {}));
  return searchKnown(list);
}
