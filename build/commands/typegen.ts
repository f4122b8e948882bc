import { createWarn } from "../messages/warnings.ts";
import { loadProject } from "../project/project.ts";
import { readRoutes } from "../routes/read.ts";
import { writeRouteTypes } from "../routes/route-types.ts";
import { generateTypesOfNext } from "./check-types.ts";

export async function typegen(root: string): Promise<void> {
  const warn = createWarn();
  const project = await loadProject(root, warn);
  writeRouteTypes(project, readRoutes(project, warn));
  generateTypesOfNext(root);
}
