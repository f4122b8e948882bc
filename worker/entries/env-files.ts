import { envDefaults, outrankedEnv } from "virtual:selvage/app";

/** Fills `process.env` from the app's `.env` files, where no Wrangler var or secret has the name. */
export function applyEnvFiles(): void {
  for (const [name, value] of Object.entries(envDefaults)) {
    if (process.env[name] === undefined || process.env[name] === outrankedEnv[name]) process.env[name] = value;
  }
}
