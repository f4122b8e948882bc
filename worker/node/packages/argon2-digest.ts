import { timingSafeEqual } from "node:crypto";
import { argon2d, argon2i, argon2id } from "@noble/hashes/argon2.js";

export type Text = string | Uint8Array;

/** By the number that both packages give each. */
const VARIANTS = Object.entries({ argon2d, argon2i, argon2id });

export interface Costs {
  variant: number;
  version: number;
  /** In KiB. */
  m: number;
  t: number;
  p: number;
  salt: Uint8Array;
  length: number;
  data?: Uint8Array;
}

const toBase64 = (bytes: Uint8Array): string => Buffer.from(bytes).toString("base64").replace(/=+$/, "");
export const randomSalt = (): Uint8Array => crypto.getRandomValues(new Uint8Array(16));

export function derive(password: Text, { variant, salt, length, data, ...costs }: Costs, secret?: Uint8Array): Buffer {
  const [, compute] = VARIANTS[variant]!;
  return Buffer.from(compute(password, salt, { ...costs, dkLen: length, key: secret, personalization: data }));
}

/** In the PHC string format. */
export function digestOf(password: Text, costs: Costs, secret?: Uint8Array): string {
  const { variant, version, m, t, p, salt, data } = costs;
  const params = `m=${m},t=${t},p=${p}${data?.length ? `,data=${toBase64(data)}` : ""}`;
  return [
    "",
    VARIANTS[variant]![0],
    `v=${version}`,
    params,
    toBase64(salt),
    toBase64(derive(password, costs, secret)),
  ].join("$");
}

export function readDigest(digest: string): { costs: Costs; hash: Buffer } {
  const [, name, version = "16", list, salt = "", encoded = ""] =
    /^\$(argon2(?:id|i|d))(?:\$v=(\d+))?\$([^$]+)\$([^$]+)\$([^$]+)$/.exec(digest) ?? [];
  if (!list) throw new TypeError("This is no Argon2 hash. One starts with $argon2id$, $argon2i$ or $argon2d$.");
  const { m, t, p, data } = Object.fromEntries(list.split(",").map((pair) => pair.split("=")));
  const hash = Buffer.from(encoded, "base64");
  const costs = {
    variant: VARIANTS.findIndex(([known]) => known === name),
    version: Number(version),
    m: Number(m),
    t: Number(t),
    p: Number(p),
    salt: Buffer.from(salt, "base64"),
    length: hash.length,
    data: data && Buffer.from(data, "base64"),
  };
  return { costs, hash };
}

export function matches(digest: string, password: Text, secret?: Uint8Array): boolean {
  const { costs, hash } = readDigest(digest);
  return timingSafeEqual(derive(password, costs, secret), hash);
}
