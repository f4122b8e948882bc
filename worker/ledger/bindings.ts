import { hashText } from "../../protocol/cache/hash.ts";
import type { SlowJob } from "./messages.ts";
import { leaseShardOf, LEDGER_NAME, regionOfRelay } from "./names.ts";
import type { LeaseObject, SelvageLedger, SelvageRelay } from "./objects.ts";

type Env = Record<string, unknown>;

/** An object's methods as a caller sees them. */
type Remote<Methods> = {
  [Name in keyof Methods]: Methods[Name] extends (...values: infer Values) => infer Result
    ? (...values: Values) => Promise<Awaited<Result>>
    : never;
};

function bindingOf<Binding>(env: Env, name: string): Binding {
  if (env[name]) return env[name] as Binding;
  throw new Error(`The Worker has no binding named ${name}. Run \`selvage init\` to add it to the Wrangler config.`);
}

// A stub that threw may stay broken, so each call takes a new one.
function objectOf<Methods>(env: Env, binding: string, name: string, region?: string): Remote<Methods> {
  return bindingOf<DurableObjectNamespace>(env, binding).getByName(name, {
    locationHint: region as DurableObjectLocationHint,
  }) as unknown as Remote<Methods>;
}

export const kvOf = (env: Env) => bindingOf<KVNamespace>(env, "SELVAGE_CACHE");
export const assetsOf = (env: Env) => bindingOf<Fetcher>(env, "ASSETS");
export const ledgerOf = (env: Env) => objectOf<SelvageLedger>(env, "SELVAGE_LEDGER", LEDGER_NAME);
/** Without `home`, one that does not exist yet is made near its caller. */
export const leasesOf = (env: Env, key: string, home?: string) =>
  objectOf<LeaseObject>(env, "SELVAGE_LEASES", leaseShardOf(key), home);
export const relayNamed = (env: Env, name: string) =>
  objectOf<SelvageRelay>(env, "SELVAGE_RELAYS", name, regionOfRelay(name));

/** Each slow page has an object of its own, so that its render holds up no lease. */
export const regeneratorOf = (env: Env, key: string) =>
  objectOf<{ regenerate(job: SlowJob): boolean }>(env, "SELVAGE_LEASES", `slow-${hashText(key)}`);
