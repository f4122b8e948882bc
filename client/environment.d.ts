interface ImportMeta {
  /** Constants of the bundle, which let it drop what it does not need. */
  readonly env: { readonly DEV: boolean; readonly SSR: boolean };
}
