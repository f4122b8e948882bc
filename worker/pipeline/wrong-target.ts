import { PREVIEW_VARIABLE } from "../../protocol/preview.ts";
import { plainReply } from "../http/replies.ts";

/** A build has its variables in its client files and pages, so one for production must not serve a preview. */
export function refuseWrongTarget(
  builtFor: "production" | "preview",
  env: Record<string, unknown>,
): Response | undefined {
  if ((env[PREVIEW_VARIABLE] !== undefined) === (builtFor === "preview")) return undefined;
  const message =
    builtFor === "production"
      ? `This preview was built with production's variables. Deploy it with \`${PREVIEW_VARIABLE}=1 npx wrangler preview\`.`
      : `This Worker was built with a preview's variables. Deploy it without ${PREVIEW_VARIABLE} in the build's environment.`;
  console.error(`selvage: ${message}`);
  return plainReply(500, message);
}
