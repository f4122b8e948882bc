interface ImportMeta {
  /** Constants of the bundle, which let it drop what it does not need. */
  readonly env: { readonly DEV: boolean; readonly SSR: boolean };
  /** The channel to the development server. */
  readonly hot?: { on(event: string, listener: (data: never) => void): void; send(event: string, data: object): void };
}
