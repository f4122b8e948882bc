declare module "virtual:selvage/pages-shell" {
  export const appModule: { default: import("./types.ts").AppType };
  export const loadErrorPage: () => Promise<{ default: import("./types.ts").NextPage }>;
}
