declare module "virtual:selvage/settings" {
  const settings: import("./description.ts").Settings;
  export = settings;
}
