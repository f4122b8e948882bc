import { BuildError } from "../messages/build-error.ts";

/** Where a local server listens. */
export function addressOf(flags: { port?: string; hostname?: string }): { port: number; hostname: string } {
  const { port = process.env.PORT || "3000", hostname = "localhost" } = flags;
  if (!/^\d+$/.test(port) || Number(port) > 65_535)
    throw new BuildError(`--port ${port}: this is no port. Give a number up to 65535.`);
  return { port: Number(port), hostname };
}
