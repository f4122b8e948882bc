import { randomBytes } from "node:crypto";
import type { Plugin } from "vite";
import { exportValues, virtualModule } from "../bundle/data-module.ts";
import { packageFile } from "../bundle/package-files.ts";
import type { BuildContext, BuildPart } from "../context.ts";
import { BuildError } from "../errors.ts";
import { stableActionIds } from "./action-ids.ts";
import { packClientFiles } from "./archive.ts";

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
    handler: () => packageFile("worker/deploy/closures.ts"),
  },
};

/** What lets a tab of this build go on working under the next. */
export function deployPart(context: BuildContext): BuildPart {
  const settings = exportValues({ closureKey: closureKeyOf(process.env[KEY_VARIABLE]) });
  return {
    plugins: [virtualModule("virtual:selvage/deploy", () => settings), closures, stableActionIds()],
    finish: async () => packClientFiles(context),
  };
}
