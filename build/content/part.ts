import type { BuildContext, BuildPart } from "../context.ts";

export async function contentPart(_context: BuildContext): Promise<BuildPart> {
  return { plugins: [] };
}
