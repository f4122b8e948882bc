type Env = Record<string, unknown>;

const warned = new Set<string>();

/** A variable of the Worker that holds a number. A bad value is reported, and `safest` stands in for it. */
function numberSetting(env: Env, name: string, usual: number, safest: number): number {
  const written = env[name];
  if (written === undefined) return usual;
  const value = written === "" ? NaN : Number(written);
  if (Number.isFinite(value) && value >= 0) return value;
  if (!warned.has(name)) console.error(`selvage: ${name} is "${String(written)}". Set it to a number, 0 or more.`);
  warned.add(name);
  return safest;
}

function switchSetting(env: Env, name: string, usual: boolean, safest: boolean): boolean {
  const written = env[name] === undefined ? String(usual) : String(env[name]);
  if (written === "true" || written === "false") return written === "true";
  if (!warned.has(name)) console.error(`selvage: ${name} is "${written}". Set it to true or false.`);
  warned.add(name);
  return safest;
}

/** Whether the bound holds also for a region that is cut off from the ledger, for which visitors then wait. */
export const isStrict = (env: Env) => switchSetting(env, "SELVAGE_STRICT_INVALIDATION", false, true);

export const dataOutlivesDeploy = (env: Env) => switchSetting(env, "SELVAGE_DATA_OUTLIVES_DEPLOY", true, false);

/** Whether a render makes data anew rather than take a second far trip for it. */
export const limitsFarTrips = (env: Env) => switchSetting(env, "SELVAGE_ONE_FAR_TRIP", true, false);

/** How long an invalidation may take to reach every isolate. */
export const invalidationSeconds = (env: Env) => numberSetting(env, "SELVAGE_INVALIDATION_SECONDS", 5, 0);

/** For how many milliseconds a deployment's client files are served after it was last seen. */
export const archiveTime = (env: Env) => numberSetting(env, "SELVAGE_ARCHIVE_DAYS", 7, 7) * 86_400_000;

export function ownerSecret(env: Env): string | undefined {
  const secret = env.SELVAGE_OWNER_SECRET;
  return typeof secret === "string" && secret !== "" ? secret : undefined;
}
