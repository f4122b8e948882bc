// What an app gets as `argon2`.
import { type Costs, derive, digestOf, matches, randomSalt, readDigest, type Text } from "./argon2-digest.ts";

interface Options {
  type?: number;
  version?: number;
  memoryCost?: number;
  timeCost?: number;
  parallelism?: number;
  hashLength?: number;
  salt?: Uint8Array;
  secret?: Uint8Array;
  associatedData?: Uint8Array;
  raw?: boolean;
}

export const [argon2d, argon2i, argon2id] = [0, 1, 2];

const costsOf = (options: Options): Costs => ({
  variant: options.type ?? argon2id,
  version: options.version ?? 0x13,
  m: options.memoryCost ?? 65_536,
  t: options.timeCost ?? 3,
  p: options.parallelism ?? 4,
  salt: options.salt ?? randomSalt(),
  length: options.hashLength ?? 32,
  data: options.associatedData,
});

export async function hash(password: Text, options: Options = {}): Promise<string | Buffer> {
  return (options.raw ? derive : digestOf)(password, costsOf(options), options.secret);
}

export async function verify(digest: string, password: Text, options: Options = {}): Promise<boolean> {
  return /^\$(?!argon2)/.test(digest) ? false : matches(digest, password, options.secret);
}

export function needsRehash(digest: string, options: Options = {}): boolean {
  const [made, wanted] = [readDigest(digest).costs, costsOf(options)];
  return (["version", "m", "t", "p"] as const).some((name) => made[name] !== wanted[name]);
}

export default { argon2d, argon2i, argon2id, hash, verify, needsRehash };
