/** Only the Worker may ask for server code, so each of its requests carries a key. */
export const KEY_HEADER = "x-selvage-key";

export interface Services {
  address: string;
  key: string;
}

/** What the process that runs workerd is told to run. */
export interface RuntimeOrder extends Services {
  workerEntry: string;
  /** The files that the app reads, by their path in the Worker. */
  files: Record<string, string>;
}

export type RuntimeReport = { url: string } | { error: string };
