import {
  OWNER_HEADER,
  OWNER_PATH,
  OWNER_SECRET,
  type OwnerAnswers,
  type OwnerRequests,
} from "../../../protocol/cache/owner.ts";
import { BuildError } from "../../messages/build-error.ts";
import { packageManagerOf } from "../../project/dependencies/package-manager.ts";

const DEADLINE = 30_000;
const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/;

export function siteUrl(text: string): URL {
  const url = URL.parse(text);
  if (url?.protocol === "https:" || (url?.protocol === "http:" && LOOPBACK.test(url.hostname))) return url;
  const cause = url?.protocol === "http:" ? "would carry the secret in the clear" : "is no web address";
  throw new BuildError(`"${text}" ${cause}. Give one such as https://example.com.`);
}

export async function ask<Command extends keyof OwnerRequests>(
  { origin }: URL,
  command: Command,
  request: OwnerRequests[Command],
): Promise<OwnerAnswers[Command]> {
  const secret = process.env[OWNER_SECRET];
  if (!secret || !/^[!-~]+$/.test(secret)) {
    const cause = secret ? "may hold only printable ASCII without spaces" : "is not set";
    throw new BuildError(
      `${OWNER_SECRET} ${cause}. Set it here to what you gave \`${packageManagerOf(process.cwd()).exec} wrangler secret put ${OWNER_SECRET}\`.`,
    );
  }
  const response = await fetch(`${origin}${OWNER_PATH}${command}`, {
    method: "POST",
    headers: { authorization: `Bearer ${secret}`, "content-type": "application/json" },
    body: JSON.stringify(request),
    // The secret is for this origin alone.
    redirect: "manual",
    signal: AbortSignal.timeout(DEADLINE),
  }).catch((error: Error) => {
    throw new BuildError(
      `${origin} did not answer: ${((error.cause as Error | undefined) ?? error).message}. Check the URL.`,
    );
  });
  if (!response.headers.has(OWNER_HEADER)) {
    throw new BuildError(
      `${origin} did not accept the command (status ${response.status}). Check the URL, and that ${OWNER_SECRET} is the same here and in the Worker.`,
    );
  }
  const answer = await response.json();
  if (!response.ok) throw new BuildError((answer as { error: string }).error);
  return answer as OwnerAnswers[Command];
}
