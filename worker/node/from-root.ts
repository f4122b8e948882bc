/** Node looks for a relative path below the working directory, which the build has put here. */
export const fromRoot = (path: unknown): unknown =>
  typeof path === "string" && !path.startsWith("/") ? `/bundle/files/${path}` : path;
