import type { DomainLocale, I18n } from "../../types/config.d.ts";

export type { DomainLocale, I18n };

export function findLocale({ locales }: I18n, name: string | undefined): string | undefined {
  return locales.find((locale) => locale.toLowerCase() === name?.toLowerCase());
}

/** Takes the locale, if there is one, off the start of a path or URL that has no `basePath`. */
export function splitLocale(i18n: I18n | undefined, href: string): [locale: string | undefined, rest: string] {
  const locale = i18n && findLocale(i18n, /^\/([^/?#]+)/.exec(href)?.[1]);
  return locale ? [locale, `/${href.slice(locale.length + 1).replace(/^\/+/, "")}`] : [undefined, href];
}

/** The default locale is left out of URLs. */
export function addLocale(href: string, locale: string | undefined, defaultLocale?: string): string {
  return locale && locale !== defaultLocale ? `/${locale}${/^\/($|[?#])/.test(href) ? href.slice(1) : href}` : href;
}

const hostnameOf = (host: string) => host.replace(/:\d+$/, "").toLowerCase();

export function defaultLocaleOn({ domains, defaultLocale }: I18n, host: string): string {
  return domains?.find(({ domain }) => hostnameOf(domain) === hostnameOf(host))?.defaultLocale ?? defaultLocale;
}

/** The URL of `href` in a locale that another domain serves. Undefined unless `host` is one of the domains too. */
export function onOtherDomain(
  { domains = [] }: I18n,
  host: string,
  locale: string,
  href: string,
  basePath: string,
): string | undefined {
  const here = domains.find(({ domain }) => hostnameOf(domain) === hostnameOf(host));
  const there = domains.find(({ defaultLocale, locales }) => defaultLocale === locale || locales?.includes(locale));
  if (!here || !there || there === here) return undefined;
  return `http${there.http ? "" : "s"}://${there.domain}${basePath}${addLocale(href, locale, there.defaultLocale)}`;
}

/** The best of the app's locales for an `Accept-Language` header. `de` also takes `de-DE`. */
export function preferredLocale(i18n: I18n, header: string): string | undefined {
  const wishes = header.split(",", 20).map((part) => {
    const [tag = "", quality] = part.trim().split(/\s*;\s*q=/);
    return { tag: tag.toLowerCase(), quality: quality === undefined ? 1 : Number(quality) };
  });
  for (const { tag } of wishes.filter(({ quality }) => quality > 0).sort((a, b) => b.quality - a.quality)) {
    const found = findLocale(i18n, tag) ?? i18n.locales.find((locale) => locale.toLowerCase().startsWith(`${tag}-`));
    if (found) return found;
  }
  return undefined;
}
