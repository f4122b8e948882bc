import type { Address } from "../../protocol/rules/address.ts";
import type { Visit } from "../request/visit.ts";
import type { Target } from "../routes/targets.ts";
import type { AssetSignal } from "./public-file.ts";

/** One request on its way through the pipeline. A stage gives a new one, and changes none. */
export interface Passage {
  readonly visit: Visit;
  /** Where it is headed, after the rewrites so far. */
  readonly address: Address;
  /** What the config and the proxy add to the response. */
  readonly headers?: Headers;
  /** The status that the proxy asked for. */
  readonly status?: number;
}

/** Who answers. A `Response` is the answer itself. */
export type Responder =
  | Response
  | { kind: "route"; target: Target }
  | { kind: "public-file"; file: AssetSignal }
  | { kind: "old-file"; path: string }
  | { kind: "image" }
  | { kind: "other-server"; url: string };

/** What a stage gives. Without `to`, the next stage takes the passage. */
export interface Step {
  passage: Passage;
  to?: Responder;
}
