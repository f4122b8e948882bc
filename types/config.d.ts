export interface DomainLocale {
  domain: string;
  defaultLocale: string;
  locales?: string[];
  http?: boolean;
}

export interface I18n {
  locales: string[];
  defaultLocale: string;
  localeDetection?: boolean;
  domains?: DomainLocale[];
}

type Condition =
  | { type: "header" | "cookie" | "query"; key: string; value?: string }
  | { type: "host"; key?: undefined; value: string };

export interface Matcher {
  source: string;
  locale?: false;
  has?: Condition[];
  missing?: Condition[];
}

type Rule = Matcher & { basePath?: false };
type Rewrite = Rule & { destination: string };
type Later<Value> = () => Value | Promise<Value>;

/** Options that are not listed are accepted, and the build says whether they have an effect. */
export interface NextConfig {
  basePath?: string;
  assetPrefix?: string;
  trailingSlash?: boolean;
  pageExtensions?: string[];
  reactStrictMode?: boolean | null;
  cacheComponents?: boolean;
  cacheLife?: Record<string, { stale?: number; revalidate?: number; expire?: number }>;
  env?: Record<string, string | undefined>;
  i18n?: I18n | null;
  headers?: Later<(Rule & { headers: { key: string; value: string }[] })[]>;
  redirects?: Later<(Rewrite & { permanent?: boolean; statusCode?: number })[]>;
  rewrites?: Later<Rewrite[] | Partial<Record<"beforeFiles" | "afterFiles" | "fallback", Rewrite[]>>>;
  webpack?: ((config: any, context: any) => any) | null;
  [option: string]: any;
}
