import { draftSecret, isLocal } from "virtual:selvage/app";
import { readCookie } from "../../protocol/rules/match.ts";
import { cookieHeaderOf, type Visit } from "./visit.ts";

const NAME = "__prerender_bypass";

/** A CMS shows previews in a frame of its own site, which needs `SameSite=None`, and that in turn needs HTTPS. */
export function draftCookie() {
  return {
    name: NAME,
    value: draftSecret,
    path: "/",
    httpOnly: true,
    secure: !isLocal,
    sameSite: isLocal ? "lax" : "none",
  } as const;
}

export function isDraft(visit: Visit): boolean {
  return readCookie(cookieHeaderOf(visit), NAME) === draftSecret;
}
