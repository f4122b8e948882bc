// What an app gets as `@node-rs/argon2`.
import { type Costs, derive, digestOf, matches, randomSalt, type Text } from "./argon2-digest.ts";

type Options = null | {
  algorithm?: number;
  version?: number;
  memoryCost?: number;
  timeCost?: number;
  parallelism?: number;
  outputLen?: number;
  salt?: Uint8Array;
  secret?: Uint8Array;
};

export const Algorithm = { Argon2d: 0, Argon2i: 1, Argon2id: 2 };
export const Version = { V0x10: 0, V0x13: 1 };

const costsOf = (options?: Options): Costs => ({
  variant: options?.algorithm ?? Algorithm.Argon2id,
  version: options?.version === Version.V0x10 ? 0x10 : 0x13,
  m: options?.memoryCost ?? 19_456,
  t: options?.timeCost ?? 2,
  p: options?.parallelism ?? 1,
  salt: options?.salt ?? randomSalt(),
  length: options?.outputLen ?? 32,
});

export const hashSync = (password: Text, options?: Options) => digestOf(password, costsOf(options), options?.secret);
export const hashRawSync = (password: Text, options?: Options) => derive(password, costsOf(options), options?.secret);
export const verifySync = (digest: Text, password: Text, options?: Options) =>
  matches(typeof digest === "string" ? digest : new TextDecoder().decode(digest), password, options?.secret);

export const hash = async (...values: Parameters<typeof hashSync>) => hashSync(...values);
export const hashRaw = async (...values: Parameters<typeof hashRawSync>) => hashRawSync(...values);
export const verify = async (...values: Parameters<typeof verifySync>) => verifySync(...values);

export default { Algorithm, Version, hash, hashSync, hashRaw, hashRawSync, verify, verifySync };
