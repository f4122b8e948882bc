/** In the query of a navigation request, so that no HTTP cache can take it for the document. */
export const NAVIGATION_MARKER = "_rsc";
/** Holds the hints of a navigation or action request. */
export const HINTS_HEADER = "x-selvage-hints";

// Apps name the next three in proxy matchers and firewall rules, so they are spelled as in Next.js.
export const NAVIGATION_HEADER = "rsc";
export const PREFETCH_HEADER = "next-router-prefetch";
export const ACTION_HEADER = "next-action";

/** On the refusal of an action that this deployment does not have. */
export const ACTION_UNKNOWN_HEADER = "x-nextjs-action-not-found";

/** A type that Cloudflare compresses while it streams. */
export const PAYLOAD_TYPE = "text/x-component";
export const DOCUMENT_TYPE = "text/html; charset=utf-8";
export const NEVER_STORE = "private, no-cache, no-store, max-age=0, must-revalidate";

export const REDIRECT_STATUSES = [301, 302, 303, 307, 308];
