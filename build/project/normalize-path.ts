import { posix, sep } from "node:path";

/** A path as the bundler spells it. Commands that bundle nothing would load all of Vite for its own function. */
export const normalizePath = (path: string): string => posix.normalize(path.replaceAll(sep, "/"));
