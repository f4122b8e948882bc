import type { Life } from "./life.ts";

/** What a render leaves behind. */
export interface Content<Meta = unknown> {
  /** Plain JSON that says what the parts are. */
  meta: Meta;
  parts: Uint8Array[];
  tags: string[];
  life: Life;
}
