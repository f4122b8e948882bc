declare module "virtual:selvage/pipeline" {
  type RewriteRule = import("../../protocol/rules/destination.ts").RewriteRule;

  /** The build ran under `wrangler dev`. */
  export const isLocal: boolean;
  export const skipTrailingSlashRedirect: boolean;
  export const draftSecret: string;

  export const headerRules: import("../../protocol/rules/destination.ts").HeaderRule[] | undefined;
  export const redirects: import("../../protocol/rules/destination.ts").RedirectRule[] | undefined;
  export const beforeFiles: RewriteRule[] | undefined;
  export const afterFiles: RewriteRule[] | undefined;
  export const fallback: RewriteRule[] | undefined;

  export const proxyMatchers: import("../../protocol/rules/match.ts").Matcher[] | undefined;
  export const proxyExport: string;
  export const loadProxy: () => Promise<Record<string, unknown>>;
  export const loadInstrumentation:
    (() => Promise<import("../instrumentation.ts").InstrumentationModule[]>) | undefined;

  /** By normalised path below `basePath`. A guarded file lies in `guardedFolder`, and any other at its own URL. */
  export const publicFiles: Record<string, [size: number, isGuarded: 0 | 1]>;
  export const guardedFolder: string;
}

declare module "virtual:selvage/action-homes" {
  /** The patterns of the pages that import an action, by the part of its id before "#". Empty means any page. */
  export const actionHomes: Record<string, string[]> | undefined;
}
