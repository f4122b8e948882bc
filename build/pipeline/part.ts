import type { BuildContext, BuildPart } from "../context.ts";

export async function pipelinePart(_context: BuildContext): Promise<BuildPart> {
  return { plugins: [] };
}
