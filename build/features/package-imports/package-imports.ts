import type { BuildContext, Feature } from "../../bundling/context.ts";
import { skipBarrels } from "./barrels.ts";
import { modularizeImports } from "./modularize.ts";

/** Rewrites imports so that they reach only the part of a package that they name. */
export function packageImports({ project }: BuildContext): Feature {
  return { plugins: [modularizeImports(project), skipBarrels(project)] };
}
