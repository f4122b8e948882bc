// What `server-only` is beside the Pages Router. The browser's bundle still refuses that import.
export const isServerOnly = true;
