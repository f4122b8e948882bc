import { basePath as configuredBasePath, i18n } from "virtual:selvage/settings";
import {
  addLocale,
  defaultLocaleOn,
  type DomainLocale,
  findLocale,
  splitLocale,
} from "../../protocol/pages/locales.ts";
import { addBasePath, removeBasePath } from "../../protocol/path.ts";

/** A URL whose `pathname` leaves out the `basePath` and the locale that its `href` has. */
export class NextURL extends URL {
  #basePath: string;
  buildId: string | undefined;

  constructor(input: string | URL, base?: string | URL) {
    super(String(input), base === undefined ? undefined : String(base));
    this.#basePath = removeBasePath(super.pathname, configuredBasePath) === undefined ? "" : configuredBasePath;
  }

  #split(): [locale: string | undefined, pathname: string] {
    const path = removeBasePath(super.pathname, this.#basePath) ?? super.pathname;
    return i18n ? splitLocale(i18n, path) : [undefined, path];
  }

  #join(locale: string | undefined, pathname: string): void {
    super.pathname = addBasePath(i18n ? addLocale(pathname, locale) : pathname, this.#basePath);
  }

  override get pathname(): string {
    return this.#split()[1];
  }

  override set pathname(value: string) {
    const path = value.startsWith("/") ? value : `/${value}`;
    const [named, rest] = i18n ? splitLocale(i18n, path) : [undefined, path];
    this.#join(named ?? this.#split()[0], rest);
  }

  get basePath(): string {
    return this.#basePath;
  }

  set basePath(value: string) {
    const parts = this.#split();
    this.#basePath = value === "" || value.startsWith("/") ? value : `/${value}`;
    this.#join(...parts);
  }

  get defaultLocale(): string | undefined {
    return i18n && defaultLocaleOn(i18n, this.host);
  }

  get domainLocale(): DomainLocale | undefined {
    return i18n?.domains?.find(({ domain }) => domain === this.host);
  }

  get locale(): string {
    return this.#split()[0] ?? this.defaultLocale ?? "";
  }

  set locale(value: string) {
    if (!i18n || !findLocale(i18n, value)) throw new TypeError(`"${value}" is not one of i18n.locales in next.config.`);
    this.#join(value === this.defaultLocale ? undefined : value, this.pathname);
  }

  clone(): NextURL {
    return new NextURL(this.href);
  }
}
