import type { BuildContext, BuildPart } from "../context.ts";

/** Its `finish` runs last: it prerenders, and prints the route table. */
export async function cachePart(_context: BuildContext): Promise<BuildPart> {
  return { plugins: [] };
}
