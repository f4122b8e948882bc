import type { Options } from "./options.d.ts";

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

type PathMap = Record<string, { page: string; query?: Record<string, string | string[] | undefined> }>;
interface RemotePattern {
  protocol?: "http" | "https";
  hostname: string;
  port?: string;
  pathname?: string;
  search?: string;
}

interface WebpackContext {
  dir: string;
  dev: boolean;
  isServer: boolean;
  buildId: string;
  config: NextConfig;
  defaultLoaders: { babel: any };
  totalPages: number;
  webpack: any;
  nextRuntime?: "nodejs" | "edge";
}

/** The options that the recorded list describes too loosely. */
interface Refined {
  i18n?:
    | (Omit<I18n, "locales" | "domains"> & {
        locales: readonly string[];
        domains?: readonly (Omit<DomainLocale, "locales"> & { locales?: readonly string[] })[];
      })
    | null;
  images?: Omit<NonNullable<Options["images"]>, "remotePatterns"> & { remotePatterns?: (URL | RemotePattern)[] };
  headers?: Later<(Rule & { headers: { key: string; value: string }[] })[]>;
  redirects?: Later<(Rewrite & ({ permanent: boolean } | { statusCode: number }))[]>;
  rewrites?: Later<Rewrite[] | Partial<Record<"beforeFiles" | "afterFiles" | "fallback", Rewrite[]>>>;
  generateBuildId?: Later<string | null>;
  webpack?: ((config: any, context: WebpackContext) => any) | null;
  exportPathMap?(
    defaults: PathMap,
    context: { dev: boolean; dir: string; outDir: string | null; distDir: string; buildId: string },
  ): PathMap | Promise<PathMap>;
  sassOptions?: Record<string, any>;
}

export interface NextConfig extends Omit<Options, keyof Refined>, Refined {}
