import { randomBytes } from "node:crypto";
import type { Plugin } from "vite";
import type { Feature } from "../../bundling/context.ts";
import { BuildError } from "../../messages/build-error.ts";
import { packageFile } from "../../project/package-files.ts";
import { stableActionIds } from "./action-ids.ts";

const KEY_VARIABLE = "NEXT_SERVER_ACTIONS_ENCRYPTION_KEY";

function closureKeyOf(written: string | undefined): string {
  const key = written ? Buffer.from(written, "base64") : randomBytes(32);
  if ([16, 24, 32].includes(key.length)) return key.toString("base64");
  throw new BuildError(
    `${KEY_VARIABLE} must be 16, 24 or 32 bytes in base64. Make one with \`openssl rand -base64 32\`.`,
  );
}

const closures: Plugin = {
  name: "selvage:closures",
  enforce: "pre",
  resolveId: {
    filter: { id: /plugin-rsc\/(dist\/)?utils\/encryption-runtime(\.js)?$/ },
    handler: () => packageFile("worker/actions/closures.ts"),
  },
};

/** What lets a tab of this build call its actions under the next. */
export function actions(): Feature {
  const closureKey = closureKeyOf(process.env[KEY_VARIABLE]);
  return { plugins: [closures, stableActionIds()], describe: () => ({ closureKey }) };
}
