declare module "virtual:selvage/content" {
  /** What the app's `.env` files hold. */
  export const envDefaults: Record<string, string>;
  /** What `wrangler dev` takes from `.env` and `.env.local`, where a file of a higher rank says otherwise. */
  export const outrankedEnv: Record<string, string>;
  export const optimizerSettings: import("../protocol/content/images.ts").OptimizerSettings;
  export const loadImageOptimizer: (() => Promise<typeof import("./image/optimize.ts")>) | undefined;
}

declare module "virtual:selvage/fonts" {
  /** The fonts to preload for each layout and page, by its path from the project's root. */
  export const fontsByFile: Record<string, string[]> | undefined;
}
