import type { Scope } from "./scope.ts";

interface Notes {
  /** The first API that a build would take for a need of the request. */
  api?: string;
  problem?: string;
}

/** In development: what the last render of each route did. */
export const lastRenders = /* @__PURE__ */ new Map<string, Notes>();

export function noteOfRender(scope: Scope | undefined, notes: Notes): void {
  const id = scope?.role === "render" && scope.target?.route.id;
  if (id) lastRenders.set(id, { ...notes, ...lastRenders.get(id) });
}
