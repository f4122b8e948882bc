import { basePath } from "virtual:selvage/settings";
import type { Visible } from "../planner/events.ts";
import type { View } from "../planner/view.ts";
import type { Payload } from "./payload.ts";

/** Tells this document's history entries and bfcacheIds from those of the documents before it. */
export const DOCUMENT_ID = `_${Math.random().toString(36).slice(2, 10)}_`;

/** What the planner sees. `view` is set before hydration, and then whenever React commits one. */
export const visible = { ticket: 0, generation: 0, site: { origin: location.origin, basePath } } as Visible<Payload>;

/** A view on its way to the screen. */
export interface Commit {
  view: View<Payload>;
  /** Runs as React commits the view, before layout effects. */
  onCommit?(): void;
}
