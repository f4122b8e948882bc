import { basePath as configuredBasePath } from "virtual:selvage/settings";
import { addBasePath, removeBasePath } from "../../protocol/path.ts";

/** A URL whose `pathname` leaves out the `basePath` that its `href` has. */
export class NextURL extends URL {
  #basePath: string;
  /** Locale routing is not supported, so these stay empty. */
  locale = "";
  readonly defaultLocale: string | undefined;
  buildId: string | undefined;

  constructor(input: string | URL, base?: string | URL) {
    super(String(input), base === undefined ? undefined : String(base));
    this.#basePath = removeBasePath(super.pathname, configuredBasePath) === undefined ? "" : configuredBasePath;
  }

  override get pathname(): string {
    return removeBasePath(super.pathname, this.#basePath) ?? super.pathname;
  }

  override set pathname(value: string) {
    super.pathname = addBasePath(value.startsWith("/") ? value : `/${value}`, this.#basePath);
  }

  get basePath(): string {
    return this.#basePath;
  }

  set basePath(value: string) {
    const { pathname } = this;
    this.#basePath = value === "" || value.startsWith("/") ? value : `/${value}`;
    this.pathname = pathname;
  }

  clone(): NextURL {
    return new NextURL(this.href);
  }
}
