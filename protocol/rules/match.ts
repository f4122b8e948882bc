export interface Condition {
  type: "header" | "cookie" | "query" | "host";
  key?: string;
  /** The source of a regular expression for the whole value. */
  value?: string;
}

/** A `source` with its conditions, as the build compiled it. */
export interface Matcher {
  /** What every matching path starts with, in lower case. It spares most paths the regular expression. */
  prefix: string;
  pattern: string;
  flags: string;
  /** The name of each group in `pattern`. */
  names: string[];
  /** It matches the path with the locale before it. */
  spellsLocale?: true;
  has?: Condition[];
  missing?: Condition[];
}

/** The part of a request that conditions can ask about. */
export interface Facts {
  origin: string;
  search: string;
  headers: { get(name: string): string | null };
}

/** What a rule captured. A param that matched nothing is "". */
export type Captures = Map<string, { text: string; isEncoded: boolean }>;

// Its keys come from the build alone, so it is bounded.
const compiled = new Map<string, RegExp>();

export function regExpOf(pattern: string, flags = ""): RegExp {
  const key = `${flags}/${pattern}`;
  let regExp = compiled.get(key);
  if (!regExp) compiled.set(key, (regExp = new RegExp(pattern, flags)));
  return regExp;
}

export function matchPath({ prefix, pattern, flags }: Matcher, pathname: string): RegExpExecArray | null {
  return pathname.toLowerCase().startsWith(prefix) ? regExpOf(pattern, flags).exec(pathname) : null;
}

export function matchRule(matcher: Matcher, pathname: string, facts: Facts): Captures | undefined {
  const groups = matchPath(matcher, pathname);
  if (!groups) return undefined;
  const captures: Captures = new Map();
  matcher.names.forEach((name, index) => captures.set(name, { text: groups[index + 1] ?? "", isEncoded: true }));
  if (matcher.missing?.some((condition) => holds(condition, facts, new Map()))) return undefined;
  return (matcher.has ?? []).every((condition) => holds(condition, facts, captures)) ? captures : undefined;
}

/** The spellings of a path that a proxy matcher is tried on, so that `/café` in a matcher guards `/caf%C3%A9`. */
export function spellingsOf(pathname: string): string[] {
  return pathname.includes("%") ? [pathname, decodeURIComponent(pathname)] : [pathname];
}

function holds(condition: Condition, facts: Facts, captures: Captures): boolean {
  const capture = (name: string, text = "") => captures.set(name, { text, isEncoded: false });
  const actual = valueOf(condition, facts);
  if (!actual) return false;
  if (!condition.value) {
    capture((condition.key ?? "").replace(/[^a-z]/gi, ""), actual);
    return true;
  }
  const match = regExpOf(`^(?:${condition.value})$`).exec(actual);
  if (match?.groups) for (const [name, text] of Object.entries(match.groups)) capture(name, text);
  else if (match && condition.type === "host") capture("host", actual);
  return match !== null;
}

function valueOf({ type, key = "" }: Condition, { origin, search, headers }: Facts): string | null | undefined {
  if (type === "header") return headers.get(key);
  if (type === "query") return new URLSearchParams(search).getAll(key).at(-1);
  return type === "host" ? new URL(origin).hostname : readCookie(headers.get("cookie"), key);
}

/** Reads one cookie without the cookie library, which a cache hit must not load. */
export function readCookie(header: string | null, name: string): string | undefined {
  if (!header?.includes(name)) return undefined;
  const pair = header.split(/; */).find((candidate) => candidate.startsWith(`${name}=`));
  const value = pair?.slice(name.length + 1).replace(/^"(.*)"$/, "$1");
  try {
    return value && decodeURIComponent(value);
  } catch {
    return value;
  }
}
