declare module "virtual:selvage/pages-shell" {
  export const appModule: { default: import("../../types/pages.d.ts").AppType; reportWebVitals?(metric: object): void };
  /** Absent unless `_app` reports them. */
  export const loadVitals: (() => Promise<typeof import("../content/vitals.ts")>) | undefined;
  export const loadErrorPage: () => Promise<{ default: import("../../types/pages.d.ts").NextPage }>;
}
