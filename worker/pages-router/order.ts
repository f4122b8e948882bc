import type { Params } from "../../protocol/route-trie.ts";

// What the pipeline and the renderer of `pages/` say to each other. They are in different bundles.

/** A visitor's request, after the proxy and the rewrites. */
export interface Caller {
  request: Request;
  headers: Headers;
  /** As the visitor asked, without `basePath` and locale. */
  asPath: string;
  /** As the route was matched. */
  path: string;
  search: string;
  nonce?: string;
  isDraft: boolean;
  /** The `Set-Cookie` line that turns draft mode on. */
  draftCookie: string;
}

export interface Order {
  pattern: string;
  /** Absent for a shell, which serves every path of its route. */
  params?: Params;
  path: string;
  locale?: string;
  /** Absent if the result is for all visitors. */
  caller?: Caller;
  wants: "document" | "data" | "files";
  /** For an error page. */
  failure?: { status: number; error?: unknown };
  revalidateReason?: "build" | "stale" | "on-demand";
  onError(error: unknown): string;
}

export type Rendering = { headers?: Headers; revalidate?: number } & (
  | { kind: "page"; status?: number; html?: Uint8Array; data: Uint8Array }
  | { kind: "redirect"; status: number; location: string }
  | { kind: "not-found" }
  /** The page's own code has answered through `res`. */
  | { kind: "response"; response: Response }
);

export interface ApiOrder {
  pattern: string;
  params: Params;
  caller: Caller;
  revalidate(path: string, options?: { unstable_onlyGenerated?: boolean }): Promise<void>;
  waitUntil(work: Promise<unknown>): void;
  onError(error: unknown): string;
}
