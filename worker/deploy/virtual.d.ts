declare module "virtual:selvage/deploy" {
  /** In base64. Encrypts the values that this build's actions close over. */
  export const closureKey: string;
}
