import { type Key, parse, tokensToRegexp } from "path-to-regexp";
import { addBasePath } from "../../../protocol/path.ts";
import {
  type Destination,
  type HeaderRule,
  placeholdersIn,
  type RedirectRule,
  type RewriteRule,
} from "../../../protocol/rules/destination.ts";
import type { Matcher } from "../../../protocol/rules/match.ts";
import type { Project } from "../../project/project.ts";
import type { WrittenMatcher } from "../../project/config/schema.ts";
import { BuildError } from "../../messages/build-error.ts";

export interface Rules {
  headers: HeaderRule[];
  redirects: RedirectRule[];
  beforeFiles: RewriteRule[];
  afterFiles: RewriteRule[];
  fallback: RewriteRule[];
}

const encodeText = (text: string) => text.replace(/[^!-~]+/g, encodeURIComponent);

/** A matcher takes a path with or without its trailing slash. */
export function compileMatcher(
  { source, has, missing, locale }: WrittenMatcher,
  file: string,
  sensitive: boolean,
): Matcher {
  try {
    const keys: Key[] = [];
    const tokens = parse(source.replace(/(?<=.)\/$/, ""), { delimiter: "/" });
    const regExp = tokensToRegexp(tokens, keys, { delimiter: "/", sensitive, encode: encodeText });
    for (const { value } of [...(has ?? []), ...(missing ?? [])]) RegExp(value ?? "");
    const prefix = typeof tokens[0] === "string" ? encodeText(tokens[0]).toLowerCase() : "";
    return {
      prefix,
      pattern: regExp.source,
      flags: regExp.flags,
      names: keys.map(({ name }) => String(name)),
      has,
      missing,
      ...(locale === false && { spellsLocale: true }),
    };
  } catch (error) {
    throw new BuildError(
      `${file}: the rule for "${source}" has a pattern that is not valid (${(error as Error).message}). Write params as /:name, /:name* or /:name(regex), and put \\\\ before a literal ( ) { } : * + or ?.`,
    );
  }
}

export function compileRules({ config, configFile }: Project): Rules {
  type Written = WrittenMatcher & { basePath?: false };
  const based = (path: string, rule: Written) => (rule.basePath === false ? path : addBasePath(path, config.basePath));
  const matcherOf = (rule: Written) =>
    compileMatcher({ ...rule, source: based(rule.source, rule) }, configFile, config.caseSensitiveRoutes);

  function withDestination(rule: Written & { destination: string }): RewriteRule {
    const matcher = matcherOf(rule);
    const destination = splitDestination(based(rule.destination, rule));
    const unknown = placeholdersIn(destination.pathname).find((name) => !capturedNames(matcher).includes(name));
    if (unknown) {
      throw new BuildError(
        `${configFile}: the destination "${rule.destination}" uses :${unknown}, which "${rule.source}" does not capture. Add it to the source or to \`has\`.`,
      );
    }
    return { ...matcher, destination };
  }

  return {
    headers: config.headers.map((rule) => ({ ...matcherOf(rule), headers: rule.headers })),
    redirects: config.redirects.map((rule) => ({
      ...withDestination(rule),
      status: rule.statusCode ?? (rule.permanent ? 308 : 307),
    })),
    beforeFiles: config.rewrites.beforeFiles.map(withDestination),
    afterFiles: config.rewrites.afterFiles.map(withDestination),
    fallback: config.rewrites.fallback.map(withDestination),
  };
}

function splitDestination(text: string): Destination {
  const [, origin = "", pathname = "", search = "", hash = ""] =
    /^((?:[a-z][a-z\d+.-]*:)?\/\/[^/?#]*|[a-z][a-z\d+.-]*:[^?#]*)?([^?#]*)(\?[^#]*)?(#.*)?$/i.exec(encodeText(text)) ??
    [];
  return { origin, pathname, search: search === "?" ? "" : search, hash };
}

function capturedNames({ names, has = [] }: Matcher): string[] {
  const fromConditions = has.flatMap(({ type, key = "", value }) => {
    if (!value) return [key.replace(/[^a-z]/gi, "")];
    return [type, ...[...value.matchAll(/\(\?<(\w+)>/g)].map((group) => group[1] ?? "")];
  });
  return [...names, ...fromConditions];
}
