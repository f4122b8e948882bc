// Next.js stops for few faults in a config. For the rest it warns and goes on, and so do we.
import type { z } from "zod";
import { isRecord } from "../../../protocol/json.ts";

/** A guess at these would move the app's URLs or loosen a limit. Next.js refuses them too. */
const MUST_BE_RIGHT =
  /^(basePath|assetPrefix|pageExtensions|images|i18n|headers|redirects|rewrites|cacheLife|experimental\.serverActions\.bodySizeLimit)\b/;

const isPlain = (value: unknown): value is Record<string, unknown> =>
  isRecord(value) && [Object.prototype, null].includes(Object.getPrototypeOf(value));

/** A copy without the options that are null or undefined, which mean "the default". */
export function withoutBlanks(config: Record<string, unknown>, depth = 2): Record<string, unknown> {
  const given = Object.entries(config).filter(([, value]) => value !== null && value !== undefined);
  return Object.fromEntries(
    given.map(([name, value]) => [name, depth > 1 && isPlain(value) ? withoutBlanks(value, depth - 1) : value]),
  );
}

function replaced(parent: unknown, [key, ...rest]: PropertyKey[], value: unknown): unknown {
  if (key === undefined) return value;
  const inner = replaced(Object(parent)[key], rest, value);
  if (Array.isArray(parent))
    return inner === undefined ? parent.toSpliced(Number(key), 1) : parent.with(Number(key), inner);
  const { [key]: _old, ...others } = Object(parent);
  return inner === undefined ? others : { ...others, [key]: inner };
}

/** The config without one fault that Next.js lets pass, and what became of the value. */
export function passOver(config: unknown, issue: z.core.$ZodIssue): { config: unknown; outcome: string } | undefined {
  if (MUST_BE_RIGHT.test(issue.path.join("."))) return undefined;
  const valueAt = (path: PropertyKey[]) => path.reduce((parent, key) => Object(parent)[key], config);
  const value = valueAt(issue.path);
  if (issue.code === "invalid_type" && issue.expected === "boolean" && value !== undefined)
    return { config: replaced(config, issue.path, Boolean(value)), outcome: `It counts as ${Boolean(value)}.` };
  const isMissing = value === undefined && !Array.isArray(valueAt(issue.path.slice(0, -1)));
  // What lacks a part goes as a whole.
  const path = isMissing ? issue.path.slice(0, -1) : issue.path;
  return path.length > 0 ? { config: replaced(config, path, undefined), outcome: "It is left out." } : undefined;
}
