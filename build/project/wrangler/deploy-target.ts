import { isDeepStrictEqual } from "node:util";
import { isRecord } from "../../../protocol/json.ts";
import { PREVIEW_VARIABLE } from "../../../protocol/preview.ts";

type Table = Record<string, unknown>;

/** What of a Wrangler config applies to this build, by `CLOUDFLARE_ENV` and `SELVAGE_PREVIEW`. */
export interface DeployTarget {
  config: Table;
  vars: Table;
  /** The variables of the environments that `--env` could have chosen without our knowing. */
  otherVars: Table[];
  /** Set if production and previews have different variables, so that a build suits only one of them. */
  builtFor: "production" | "preview" | undefined;
  /** There are previews, and a Worker could not tell that it is one. */
  hasUnmarkedPreviews: boolean;
}

export const recordOf = (value: unknown): Table => (isRecord(value) ? value : {});

export function deployTargetOf(top: Table): DeployTarget {
  const chosen = recordOf(top.env)[process.env.CLOUDFLARE_ENV ?? ""];
  const config = isRecord(chosen) ? { ...top, vars: {}, ...chosen } : top;
  const isPreview = Boolean(process.env[PREVIEW_VARIABLE]);
  const { [PREVIEW_VARIABLE]: marker, ...ofPreview } = recordOf(recordOf(config.previews).vars);
  const differs = marker !== undefined && !isDeepStrictEqual(ofPreview, { ...recordOf(config.vars) });
  return {
    config,
    vars: isPreview ? ofPreview : recordOf(config.vars),
    otherVars:
      isRecord(chosen) || isPreview ? [] : Object.values(recordOf(top.env)).map((it) => recordOf(recordOf(it).vars)),
    builtFor: differs ? (isPreview ? "preview" : "production") : undefined,
    hasUnmarkedPreviews: config.previews !== undefined && marker === undefined,
  };
}
