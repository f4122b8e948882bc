declare module "virtual:selvage/pages-shell" {
  export const appModule: { default: import("../../types/pages.d.ts").AppType };
  export const loadErrorPage: () => Promise<{ default: import("../../types/pages.d.ts").NextPage }>;
}
